namespace Spsa.Rx.Runner;

/// <summary>The files that hold a run's answer, and its answers on the way.</summary>
internal static class AnswerFiles
{
    private const string Name = "answer.csv";
    private const int ParametersFollowed = 200;

    /// <summary>Writes them, and gives the path of the answer, which is itself a parameter file.</summary>
    public static string Write(ParameterList list, IReadOnlyList<Answer> history, OutputFolder folder)
    {
        var path = WriteAnswer(list, history[^1].X, folder);
        var progress =
            from answer in history
            from one in list.Names.Take(ParametersFollowed).Index()
            select new[]
            {
                $"{answer.Evaluations}",
                Csv.Number(answer.Value),
                Csv.Number(answer.StandardError),
                one.Item,
                list.Text(answer.X, one.Index),
            };
        folder.WriteCsv("progress.csv", ["evaluations", "value", "standard_error", "parameter", "answer"], progress);
        if (list.Format is { } format)
        {
            folder.KeepEarlier(format.FileName);
            var text = format.Write([.. list.Names.Select((_, i) => list.Text(history[^1].X, i))]);
            Terminal.Say($"The answer, in the format that came in: {folder.Write(format.FileName, text)}");
        }

        return path;
    }

    private static string WriteAnswer(ParameterList list, Vec x, OutputFolder folder)
    {
        static string Number(double? value) => value is { } given && double.IsFinite(given) ? Numbers.Exact(given) : "";
        (string Heading, Func<Parameter, string> Cell)[] optional =
        [
            (ParameterRow.Choices, one => ParameterRow.TypeOf(one) == "choice" ? string.Join(' ', one.Choices) : ""),
            (ParameterRow.MultipleOf, one => Number(one.MultipleOf)),
        ];
        var used = optional.Where(column => list.Parameters.Any(one => column.Cell(one).Length > 0)).ToList();
        string[] Row(Parameter one, int i) =>
        [
            one.Name,
            list.Text(x, i),
            Number(one.IsChoice() ? null : one.Min),
            Number(one.IsChoice() ? null : one.Max),
            ParameterRow.TypeOf(one),
            Number(one.Scale),
            .. used.Select(column => column.Cell(one)),
        ];
        folder.KeepEarlier(Name);
        string[] headings = ["name", "start", "min", "max", "type", "scale", .. used.Select(column => column.Heading)];
        return folder.WriteCsv(Name, headings, list.Parameters.Select(Row));
    }
}
