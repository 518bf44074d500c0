namespace Spsa.Rx.Runner;

/// <summary>Reads the settings that may stand at the top of the file and in an agent's table.</summary>
internal sealed class AgentOptionsReader(ScenarioContext context, Method method, long steps)
{
    private const string Auto = "auto";

    private static Noise? ReadNoise(Section? noise)
    {
        var kind = noise?.Needs("sd", "0.1").Choice("kind", "normal", "uniform");
        var sd = noise?.Number("sd", NumberRange.NotNegative);
        noise?.Finish();
        return sd is not > 0 ? null : kind == "uniform" ? Noise.Uniform(sd.Value) : Noise.Normal(sd.Value);
    }

    public AgentOptions Read(Section section, AgentOptions? shared)
    {
        if (method == Method.KieferWolfowitz)
        {
            section.Unused("does not apply to kiefer-wolfowitz, whose timing is set by 'period' and 'phases'", "rate", "every", "exploration", "join", "crash");
        }
        else if (method == Method.Central && shared is not null)
        {
            section.Unused("does not apply to central, which is one optimiser with the settings at the top", "rate", "every", "exploration", "gain", "radius");
        }

        return new(
            section.Text("objective") is { } text ? new(context.Formula(text.Value), text) : shared?.Objective,
            ReadRadius(section) ?? shared?.Radius ?? Radius.Auto,
            ReadGain(section, "gain", NumberRange.NotNegative, mayBeAuto: method != Method.Averaging) ?? shared?.Gain ?? Gain.Auto,
            section.Table("noise") is { } noise ? ReadNoise(noise) : shared?.Noise,
            ReadClock(section) ?? shared?.Clock,
            section.Choice("exploration", "pairs", "zig-zag") switch { null => shared?.Exploration ?? default, "pairs" => Exploration.Pairs, _ => Exploration.ZigZag },
            shared is null ? null : ReadTimetable(section));
    }

    private Agent? ReadTimetable(Section section) =>
        (section.Whole("join", 0, Limits.Steps), section.Whole("crash", 0, Limits.Steps)) is (var join, var crash) && (join ?? crash) is not null && method != Method.KieferWolfowitz
            ? new([], _ => Observable.Empty<Iterate>()) { Join = join, Crash = crash }
            : null;

    private static Clock? ReadClock(Section section)
    {
        var (rate, every) = (section.Number("rate", NumberRange.Probability), section.Whole("every", 1, Limits.Steps));
        section.Complaints.Unless(rate is null || every is null, section.PlaceOf("every"), "A clock is either random ('rate') or periodic ('every'). Remove one of the two.");
        return rate is { } chance ? Clock.Random(chance) : every is { } period ? Clock.Periodic(period) : null;
    }

    private Radius? ReadRadius(Section section)
    {
        if (section["radius"] is not TomlTable)
        {
            return ReadGain(section, "radius", NumberRange.Positive, mayBeAuto: true) is { } gain && (gain.IsAuto || gain[1] is > 0 and < double.PositiveInfinity) ? (Radius)gain : null;
        }

        var active = section.Table("radius")!;
        active.Needs("kind", "\"active\"").Needs("scale", "0.1").Choice("kind", "active");
        var (scale, spread) = (ReadGain(active, "scale", NumberRange.Positive, mayBeAuto: false), active.Number("spread", NumberRange.Positive));
        active.Finish();
        return scale?[1] is > 0 and < double.PositiveInfinity ? Radius.Active(scale, spread: spread ?? 1) : null;
    }

    private Gain? ReadGain(Section section, string key, NumberRange allowed, bool mayBeAuto)
    {
        if (section[key] is not TomlText text)
        {
            return section.Number(key, allowed with { Wording = $"{allowed.Wording}, {(mayBeAuto ? "\"auto\", " : "")}or a formula in n" }) is { } value ? Gain.Constant(value) : null;
        }

        if (text.Value == Auto)
        {
            section.Complaints.Unless(mayBeAuto, text.Place, $"'{key}' cannot be \"auto\" here. Give a number, such as 0.1.");
            return mayBeAuto ? Gain.Auto : null;
        }

        var formula = context.Formula(text.Value);
        if (!formula.Check(["n"], text.PlaceOf, section.Complaints))
        {
            return null;
        }

        // A sample of the updates finds the usual slips: a division by n − 1, log(n), a line that crosses zero.
        var gain = formula.OfCount;
        var sample = Enumerable.Range(0, 41).Select(k => Math.Min(steps, k < 8 ? k + 1 : 1L << (k - 4))).Append(steps);
        if (sample.FirstOrDefault(n => !allowed.Holds(gain(n))) is > 0 and var bad)
        {
            section.Complaints.Add(text.Place, $"'{key}' is {Numbers.Exact(gain(bad))} at n = {bad}, but must be {allowed.Wording}. n counts from 1.");
        }

        return Gain.From(gain);
    }
}
