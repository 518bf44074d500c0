namespace Spsa.Rx.Runner;

/// <summary>The files that hold a run's answer, and its answers on the way.</summary>
internal static class AnswerFiles
{
    public const string Name = "answer.csv";

    private const string Progress = "progress.csv";
    private const int ParametersFollowed = 200;

    /// <summary>Writes them. The answer is itself a parameter file.</summary>
    /// <exception cref="IOException">Some could not be written.</exception>
    public static void Write(ParameterList list, IReadOnlyList<Answer> history, OutputFolder folder)
    {
        var x = history[^1].X;
        WholeFile.WriteEach(
            () => WriteAnswer(list, x, folder),
            () => WriteForEngine(list, x, folder),
            () => WriteProgress(list, history, folder),
            () => EngineFormat.FileNames.Where(name => name != list.Format?.FileName).Iter(folder.SetAside));
    }

    /// <summary>For a run with no answer: moves those of an earlier run out of the way.</summary>
    public static void SetAsideStale(OutputFolder folder) =>
        EngineFormat.FileNames.Prepend(Name).Append(Progress).Iter(folder.SetAside);

    private static void WriteProgress(ParameterList list, IReadOnlyList<Answer> history, OutputFolder folder)
    {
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
        folder.WriteCsv(Progress, ["evaluations", "value", "standard_error", "parameter", "answer"], progress);
    }

    private static void WriteForEngine(ParameterList list, Vec x, OutputFolder folder)
    {
        if (list.Format is { } format)
        {
            folder.KeepEarlier(format.FileName);
            var text = format.Write([.. list.Names.Select((_, i) => list.Text(x, i))]);
            Terminal.Say($"The answer, in the format that came in: {folder.Write(format.FileName, text)}");
        }
    }

    private static void WriteAnswer(ParameterList list, Vec x, OutputFolder folder)
    {
        static string Number(double? value) => value is { } given && double.IsFinite(given) ? Numbers.Exact(given) : "";
        (string Heading, Func<Parameter, string> Cell)[] optional =
        [
            (ParameterRow.Choices, one => ParameterRow.TypeOf(one) == "choice" ? ChoiceLabels.Join(one.Choices) : ""),
            (ParameterRow.MultipleOf, one => Number(one.MultipleOf)),
        ];
        var used = optional.Where(column => list.Parameters.Any(one => column.Cell(one).Length > 0)).ToList();
        string[] Row(Parameter one, int i) =>
        [
            one.Name,
            ChoiceLabels.Alone(list.Text(x, i)),
            Number(one.IsChoice() ? null : one.Min),
            Number(one.IsChoice() ? null : one.Max),
            ParameterRow.TypeOf(one),
            Number(one.Scale),
            .. used.Select(column => column.Cell(one)),
        ];
        folder.KeepEarlier(Name);
        string[] headings = ["name", "start", "min", "max", "type", "scale", .. used.Select(column => column.Heading)];
        folder.WriteCsv(Name, headings, list.Parameters.Select(Row));
    }
}
