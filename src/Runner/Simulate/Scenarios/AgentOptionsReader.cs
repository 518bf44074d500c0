namespace Spsa.Rx.Runner;

/// <summary>Reads the settings that may stand at the top of the file and in an agent's table.</summary>
internal sealed class AgentOptionsReader(ScenarioContext context, ScenarioMethod method, long steps)
{
    private const string Auto = "auto";

    // A sample of the updates finds the usual slips: a division by n − 1, log(n), a line that crosses zero.
    private static readonly long[] SampledUpdates = [1, 2, 3, 4, 5, 6, 7, 8, .. Enumerable.Range(4, 33).Select(k => 1L << k)];

    /// <summary>The settings at the top if <paramref name="shared"/> is null, and otherwise an agent's.</summary>
    public AgentOptions Read(Section section, AgentOptions? shared)
    {
        var ignored = shared is null ? method.Ignores.AtTop : method.Ignores.InAgent;
        section.Unused($"does not apply to {method.Name}, {method.Ignores.Why}", ignored);
        return new(
            section.Text("objective") is { } text ? new(context.Formula(text.Value), text) : shared?.Objective,
            ReadRadius(section) ?? shared?.Radius ?? Radius.Auto,
            ReadGain(section, "gain", NumberRange.NotNegative, method.HasAutomaticGain) ?? shared?.Gain ?? Gain.Auto,
            section.Table("noise") is { } noise ? ReadNoise(noise) : shared?.Noise,
            ReadClock(section) ?? shared?.Clock,
            ReadExploration(section) ?? shared?.Exploration ?? Exploration.Pairs,
            shared is null ? null : ReadTimetable(section));
    }

    /// <summary>Asks for a gain at the top, unless the method can choose one or every agent has its own.</summary>
    public void NeedGain(Section top, List<Section> agents)
    {
        var eachHasOne = agents.Count > 0 && agents.TrueForAll(agent => agent.Has("gain"));
        if (!method.HasAutomaticGain && !eachHasOne)
        {
            top.Needs("gain", "\"0.1 / n^0.6\"");
        }
    }

    private static Noise? ReadNoise(Section noise)
    {
        var kind = noise.Needs("sd", "0.1").Choice("kind", "normal", "uniform");
        var sd = noise.Number("sd", NumberRange.NotNegative);
        noise.Finish();
        if (sd is not > 0)
        {
            return null;
        }

        return kind == "uniform" ? Noise.Uniform(sd.Value) : Noise.Normal(sd.Value);
    }

    private static Exploration? ReadExploration(Section section) => section.Choice("exploration", "pairs", "zig-zag") switch
    {
        "pairs" => Exploration.Pairs,
        "zig-zag" => Exploration.ZigZag,
        _ => null,
    };

    private static Clock? ReadClock(Section section)
    {
        var rate = section.Number("rate", NumberRange.Probability);
        var every = section.Whole("every", 1, Limits.Steps);
        section.Complaints.Unless(
            rate is null || every is null,
            section.PlaceOf("every"),
            "A clock is either random ('rate') or periodic ('every'). Remove one of the two.");
        return (rate, every) switch
        {
            ({ } chance, _) => Clock.Random(chance),
            (_, { } period) => Clock.Periodic(period),
            _ => null,
        };
    }

    private static bool StartsPositive(Gain gain) => NumberRange.Positive.Holds(gain[1]);

    private Agent? ReadTimetable(Section section)
    {
        long? Tick(string key)
        {
            var tick = section.Whole(key, 0, Limits.Steps);
            return method.Ignores.InAgent.Contains(key) ? null : tick;
        }

        var (join, crash) = (Tick("join"), Tick("crash"));
        return join is null && crash is null ? null : new([], _ => Observable.Empty<Iterate>()) { Join = join, Crash = crash };
    }

    private Radius? ReadRadius(Section section)
    {
        if (section["radius"] is not TomlTable)
        {
            var size = ReadGain(section, "radius", NumberRange.Positive, mayBeAuto: true);
            return size is not null && (size.IsAuto || StartsPositive(size)) ? (Radius)size : null;
        }

        var active = section.Table("radius")!;
        active.Needs("kind", "\"active\"").Needs("scale", "0.1").Choice("kind", "active");
        var scale = ReadGain(active, "scale", NumberRange.Positive, mayBeAuto: false);
        var spread = active.Number("spread", NumberRange.Positive) ?? 1;
        active.Finish();
        return scale is not null && StartsPositive(scale) ? Radius.Active(scale, spread: spread) : null;
    }

    private Gain? ReadGain(Section section, string key, NumberRange allowed, bool mayBeAuto)
    {
        if (section[key] is not TomlText text)
        {
            var otherForms = mayBeAuto ? "\"auto\", or a formula in n" : "or a formula in n";
            var number = section.Number(key, allowed with { Wording = $"{allowed.Wording}, {otherForms}" });
            return number is { } value ? Gain.Constant(value) : null;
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

        var gain = formula.OfCount;
        var sample = SampledUpdates.Where(n => n < steps).Append(steps);
        foreach (var n in sample.Where(n => !allowed.Holds(gain(n))).Take(1))
        {
            section.Complaints.Add(
                text.Place, $"'{key}' is {Numbers.Exact(gain(n))} at n = {n}, but must be {allowed.Wording}. n counts from 1.");
        }

        return Gain.From(gain);
    }
}
