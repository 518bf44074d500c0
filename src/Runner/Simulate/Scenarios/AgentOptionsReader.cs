using System.Collections.Concurrent;

namespace Spsa.Rx.Runner;

/// <summary>Parses and compiles each formula once, however many agents and cells use it.</summary>
internal sealed class FormulaCache
{
    private readonly ConcurrentDictionary<string, Formula> parsed = new();

    public Formula this[string text] => parsed.GetOrAdd(text, static text => new(text));
}

/// <summary>Reads the settings that may stand at the top of the file and in an agent's table.</summary>
internal sealed class AgentOptionsReader(FormulaCache formulas, Method method, long steps)
{
    private static Noise? ReadNoise(Section? noise)
    {
        var kind = noise?.Needs("sd", "0.1").Choice("kind", "normal", "uniform");
        var sd = noise?.Number("sd", NumberRange.NotNegative);
        noise?.Finish();
        return sd is not > 0 ? null : kind == "uniform" ? Noise.Uniform(sd.Value) : Noise.Normal(sd.Value);
    }

    public AgentOptions Read(Section section, AgentOptions? shared) => new(
        section.Text("objective") is { } text ? new(formulas[text.Value], text) : shared?.Objective,
        ReadGain(section, "radius", NumberRange.Positive) ?? shared?.Radius,
        ReadGain(section, "gain", NumberRange.NotNegative) ?? shared?.Gain,
        section.Table("noise") is { } noise ? ReadNoise(noise) : shared?.Noise,
        ReadClock(section) ?? shared?.Clock);

    private Clock? ReadClock(Section section)
    {
        var (rate, every) = (section.Number("rate", NumberRange.Probability), section.Whole("every", 1, Limits.Steps));
        if (method == Method.KieferWolfowitz)
        {
            section.Refuse("does not apply to kiefer-wolfowitz. Use 'period' and 'phases'", "rate", "every");
        }
        else if (rate is not null && every is not null)
        {
            section.Complaints.Add(section.PlaceOf("every"), "A clock is either random ('rate') or periodic ('every'). Remove one of the two.");
        }

        return rate is { } chance ? Clock.Random(chance) : every is { } period ? Clock.Periodic(period) : null;
    }

    private Gain? ReadGain(Section section, string key, NumberRange allowed)
    {
        if (section[key] is not TomlText text)
        {
            return section.Number(key, allowed with { Wording = $"{allowed.Wording}, or a formula in n" }) is { } value ? Gain.Constant(value) : null;
        }

        var formula = formulas[text.Value];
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
