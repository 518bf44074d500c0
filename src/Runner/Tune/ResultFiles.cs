namespace Spsa.Rx.Runner;

/// <summary>All the files of a tuning run.</summary>
internal static class ResultFiles
{
    /// <summary>Writes as many as it can, the answer first. No earlier answer is left to pass for this run's.</summary>
    /// <exception cref="IOException">Some could not be written.</exception>
    public static void Write(TuningResult result, EvaluationsFile table, OutputFolder folder) => WholeFile.WriteEach(
        () => WriteAnswer(result, folder), table.Publish, () => folder.WriteReport(TuningReport.Of(result)));

    private static void WriteAnswer(TuningResult result, OutputFolder folder)
    {
        if (result.HasAnswer && !result.IsInfeasible)
        {
            AnswerFiles.Write(result.Problem.Parameters, result.History, folder);
        }
        else
        {
            AnswerFiles.SetAsideStale(folder);
        }
    }
}
