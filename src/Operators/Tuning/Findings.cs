namespace Spsa.Rx;

/// <summary>What a search has shown of each parameter, by its pairs' slopes and by a model of its evaluations.</summary>
internal sealed class Findings(RestartingSearch search, Effects? effects)
{
    private Space Space => search.Space;

    /// <summary>Whether it looked, and saw the value change no more than its noise.</summary>
    public bool ShowNothing => (search.Model is not null || search.Surrogate is not null)
        && !PairsShowSignal
        && effects?.IsWorse(Vec.Repeat(0, Space.Axes.Count)) != true
        && Enumerable.Range(0, Space.Axes.Count).All(k => Verdict(k) != EffectVerdict.Clear);

    // Pairs that have hardly measured their noise see signal in anything, so beside a model they then have no say.
    private bool PairsShowSignal => search.Relevance.AnySignal && (effects is null || search.Model?.Errors.Samples > 4);

    public static Findings Of(RestartingSearch search, bool robust)
    {
        var (domain, answer) = (search.Space.Domain, search.Space.Encode(search.X));
        var modelled = Handover.Suits(domain, search.Counter);
        var scales = search.Surrogate?.Outputs?.Scales[0] ?? search.Surrogate?.Scales ?? InstanceScales.None;
        return new(search, modelled ? Effects.Of(search.Log.History, scales, domain, answer, robust) : null);
    }

    public EffectVerdict Verdict(int coordinate)
    {
        // Under noise, what is tested after every round is at times wrong. A model that rules the effect out overrules it.
        var modelled = effects?.Verdict(coordinate) ?? EffectVerdict.Unknown;
        var overruled = search.Counter.Noisy && modelled == EffectVerdict.Negligible;
        if ((search.Relevance.Matters(coordinate) || search.Shown.Contains(coordinate)) && !overruled)
        {
            return EffectVerdict.Clear;
        }

        // What does not change the value may still decide whether a requirement is met.
        var unknown = modelled == EffectVerdict.Negligible && search.Counter.Best?.Outputs.Length > 0;
        return search.Stop == StopReason.NoSignal ? EffectVerdict.Negligible : unknown ? EffectVerdict.Unknown : modelled;
    }

    /// <summary>Whether a model of the evaluations finds these parameters as good as the answer.</summary>
    public bool AreAsGood(Vec x) => effects?.IsAsGood(Space.Encode(x)) == true;

    /// <summary>The parameters that may only have drifted, if so many pairs of evaluations will test that.</summary>
    /// <remarks>
    /// They are those shown to be flat, and all that showed nothing if the test would notice ones that matter as others do.
    /// </remarks>
    public HashSet<int> Drifted(Vec x, long pairs)
    {
        var (u, relevance) = (Space.Encode(x), search.Relevance);
        bool Held(int k) => Verdict(k) == EffectVerdict.Clear || relevance.MayMatter(k) || Space.IsConstrained(k);
        var drift = Vec.Generate(u.Length, k => Held(k) ? 0 : u[k]);
        var (curvature, noticed) = (0.0, false);
        if (search.Model is { } model)
        {
            curvature = Math.Min(model.Curvature, 2 * Math.Abs(model.Rise) / (Math.Pow(model.Design.Plan.Radius, 2) * u.Length));
            var error = model.Errors.Within(drift.Norm() / Math.Sqrt(drift.Length)) * Math.Sqrt(2.0 / pairs);
            noticed = search.Counter.Exact || curvature * drift.Dot(drift) / 2 > 6 * error;
        }

        bool Flat(int k) => noticed || Verdict(k) == EffectVerdict.Negligible || relevance.MostCurvature(k) < curvature / 4;
        return [.. Enumerable.Range(0, x.Length).Where(i => Space.CoordinateOf(i) is >= 0 and var k && drift[k] != 0 && Flat(k))];
    }

    /// <summary>Each parameter's effect, in its own units and on the value as the objective gives it.</summary>
    public ParameterEffect[] ByParameter(double sign) =>
        [.. Enumerable.Range(0, search.From.Length).Select(i => EffectOf(Space.CoordinateOf(i), sign))];

    private ParameterEffect EffectOf(int coordinate, double sign)
    {
        var effect = new ParameterEffect(coordinate < 0 ? EffectVerdict.Unknown : Verdict(coordinate));
        if (effects?.Curve(coordinate) is not var (at, change, error) || at.Length == 0 || !(change + error).IsFinite)
        {
            return effect;
        }

        return effect with { At = at.Map(u => Space.Axes[coordinate].Decode(u)), Change = sign * change, StandardError = error };
    }
}
