namespace Spsa.Rx.Runner;

/// <summary>Reads some variables with their starts, and the optimum and the bounds that go with them.</summary>
internal static class BlockReader
{
    /// <summary>An agent with just these variables, which a table has under <paramref name="key"/>.</summary>
    public static AgentSettings Read(Section table, string key, string name, AgentOptions options)
    {
        var block = table.Needs(key, "{ x = 1.0 }").Table(key);
        string[] variables = [.. block?.Keys ?? []];
        table.Complaints.Unless(block is null || variables.Length > 0, block?.Place ?? table.Place, $"There is no variable here. Give one, such as {key} = {{ x = 1.0 }}.");
        table.Complaints.Unless(!variables.Contains(FormulaCompiler.Pi), block?.PlaceOf(FormulaCompiler.Pi) ?? table.Place, "'pi' is a constant. Give the variable another name.");
        var start = Values(block, variables);
        return new(name, variables, start, Optimum(table, variables), Bounds(table.Table("bounds"), variables, start), options);
    }

    public static Vec? Optimum(Section table, IReadOnlyList<string> variables) => table.Table("optimum") is { } optimum ? Values(optimum, variables) : default(Vec?);

    private static Box? Bounds(Section? table, string[] variables, Vec start)
    {
        if (table is null)
        {
            return null;
        }

        var ranges = variables.Select((variable, i) =>
            table.As<TomlList>(variable, "[min, max] around its start", list => list.Items is [TomlNumber min, TomlNumber max] && min.Value <= start[i] && start[i] <= max.Value)
                is { Items: [TomlNumber min, TomlNumber max] } ? (min.Value, max.Value) : (double.NegativeInfinity, double.PositiveInfinity)).ToList();
        table.Finish();
        return new([.. ranges.Select(range => range.Item1)], [.. ranges.Select(range => range.Item2)]);
    }

    private static Vec Values(Section? table, IReadOnlyList<string> variables)
    {
        Vec values = [.. variables.Select(variable => table!.Needs(variable, "0.0").Number(variable, NumberRange.Finite) ?? 0)];
        table?.Finish();
        return values;
    }
}
