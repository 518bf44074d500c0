namespace Spsa.Rx.Runner;

/// <summary>Reads some variables with their starts, and the optimum and the bounds that go with them.</summary>
internal static class BlockReader
{
    /// <summary>An agent with just these variables, which a table has under <paramref name="key"/>.</summary>
    public static AgentSettings Read(Section table, string key, string name, AgentOptions options)
    {
        var block = table.Needs(key, "{ x = 1.0 }").Table(key);
        string[] variables = [.. block?.Keys ?? []];
        if (block is not null)
        {
            table.Complaints.Unless(
                variables.Length > 0, block.Place, $"There is no variable here. Give one, such as {key} = {{ x = 1.0 }}.");
            table.Complaints.Unless(
                !block.Has(FormulaCompiler.Pi),
                block.PlaceOf(FormulaCompiler.Pi),
                "'pi' is a constant. Give the variable another name.");
        }

        var start = Values(block, variables);
        return new(name, variables, start, Optimum(table, variables), Bounds(table.Table("bounds"), variables, start), options);
    }

    public static Vec? Optimum(Section table, IReadOnlyList<string> variables) =>
        table.Table("optimum") is { } optimum ? Values(optimum, variables) : default(Vec?);

    private static Box? Bounds(Section? table, string[] variables, Vec start)
    {
        if (table is null)
        {
            return null;
        }

        var ranges = variables.Select((variable, i) => Range(table, variable, start[i])).ToList();
        table.Finish();
        return new([.. ranges.Select(range => range.Min)], [.. ranges.Select(range => range.Max)]);
    }

    private static (double Min, double Max) Range(Section bounds, string variable, double start)
    {
        bool Surrounds(TomlList list) =>
            list.Items is [TomlNumber min, TomlNumber max] && min.Value <= start && start <= max.Value;
        return bounds.As<TomlList>(variable, "[min, max] around its start", Surrounds)?.Items is [TomlNumber low, TomlNumber high]
            ? (low.Value, high.Value)
            : (double.NegativeInfinity, double.PositiveInfinity);
    }

    private static Vec Values(Section? table, IReadOnlyList<string> variables)
    {
        double Value(string variable) => table!.Needs(variable, "0.0").Number(variable, NumberRange.Finite) ?? 0;
        Vec values = [.. variables.Select(Value)];
        table?.Finish();
        return values;
    }
}
