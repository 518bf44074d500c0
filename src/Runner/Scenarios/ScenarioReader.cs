namespace Spsa.Rx.Runner;

/// <summary>Reads the top of a scenario. Wrong values get stand-ins, so that the rest can still be checked.</summary>
internal static class ScenarioReader
{
    /// <summary>The scenario, which is fit to run only if nothing was complained of. Null when it has no agents.</summary>
    public static Scenario? Read(TomlTable file, FormulaCache formulas, Complaints complaints)
    {
        var top = new Section(file, complaints).Needs("method", "\"dspg\"").Needs("steps", "10000");
        top.Whole("version", 1, 1);
        _ = top["sweep"];
        var method = top.Choice("method", "dspg") ?? "dspg";
        var steps = top.Whole("steps", 1, Limits.Steps) ?? 1;
        var runs = (int)(top.Whole("runs", 1, Limits.Runs) ?? 1);
        var seed = top.Whole("seed", long.MinValue, long.MaxValue) ?? 1;
        var maximize = top.Choice("goal", "minimize", "maximize") == "maximize";
        var limit = top.Number("limit", Allowed.Positive);
        var cast = new CastReader(top, new HabitsReader(formulas, steps)).Read(maximize);
        var links = new LinksReader(top.Table("links") ?? new(new(top.Place), complaints), cast).Read();
        top.Finish();
        return links is null ? null : new(method, steps, runs, seed, maximize, limit, cast, links);
    }
}
