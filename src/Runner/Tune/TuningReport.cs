using System.Diagnostics;

namespace Spsa.Rx.Runner;

/// <summary>The page of a tuning run, finished or under way.</summary>
internal static class TuningReport
{
    private const int RowsShown = 1000;
    private const int PathPoints = 80;

    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(3);

    /// <summary>The page of a run that has ended, or of a journal.</summary>
    public static Report Of(TuningResult result)
    {
        var answer = result.Answer;
        var endedWell = answer.Stop is StopReason.Budget or StopReason.Converged or StopReason.Target or StopReason.Time;
        var page = new Report(Title(result.Problem))
            .Paragraph(result.Summary)
            .Warnings(endedWell ? result.Warnings : result.Warnings.Prepend(answer.Message));
        return Body(result, page, answer.Failed, answer.LastFailure);
    }

    /// <summary>
    /// Keeps the page of a run fresh until it is told to stop. A page that is slow to draw is drawn more rarely.
    /// </summary>
    public static async Task Follow(TuningProblem problem, TuningLog log, OutputFolder folder, CancellationToken stop)
    {
        var wait = Interval;
        for (var first = true; ; first = false)
        {
            await Task.Delay(wait, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (stop.IsCancellationRequested)
            {
                return;
            }

            var began = Stopwatch.GetTimestamp();
            try
            {
                var path = folder.Write(OutputFolder.ReportName, UnderWay(problem, log).ToHtml());
                Terminal.SayIf(first, $"To follow the run, open {path}");
            }
            catch (IOException)
            {
                // A page that cannot be replaced just now is no reason to end a run of days.
            }

            wait = TimeSpan.FromTicks(Math.Max(Interval.Ticks, 20 * Stopwatch.GetElapsedTime(began).Ticks));
        }
    }

    private static string Title(TuningProblem problem) =>
        (problem.Goal == Goal.Maximize ? "Maximising" : "Minimising") + (problem.Duels ? " by duels" : "");

    private static string Spoken(TimeSpan time) => time switch
    {
        { TotalDays: >= 2 } => $"{time.TotalDays:F1} days",
        { TotalHours: >= 2 } => $"{time.TotalHours:F1} hours",
        { TotalMinutes: >= 2 } => $"{time.TotalMinutes:F0} minutes",
        _ => $"{time.TotalSeconds:F0} seconds",
    };

    private static Report UnderWay(TuningProblem problem, TuningLog log)
    {
        var now = log.Progress();
        var soFar = log.Result(problem);
        var history = soFar.History;
        var remaining = now.Left is { } left ? $", and about {Spoken(left)} left" : "";
        var value = history is [.., { Value: not double.NaN } last] ? $"The value is roughly {Numbers.Short(last.Value)}. " : "";
        var page = new Report(Title(problem))
            .Reloading(TimeSpan.FromSeconds(5))
            .Paragraph($"Running: {TuningProblem.Spent(now.Evaluations, problem.Options.Budget)}{remaining}. "
                + $"{value}Written at {DateTime.Now:yyyy-MM-dd HH:mm:ss}.");
        return history.Count == 0
            ? Failures(page, now.Failed, now.LastFailure)
            : Body(soFar, page, now.Failed, now.LastFailure);
    }

    private static Report Failures(Report page, long failed, string? last) =>
        failed == 0 ? page : page.Folded($"Evaluations that failed: {failed}", open: false, inside => inside.Listing(last ?? ""));

    private static Report Body(TuningResult result, Report page, long failed, string? lastFailure)
    {
        page = Failures(page, failed, lastFailure);
        if (!result.HasAnswer)
        {
            return page;
        }

        page = page.Figures(result.Problem.Duels ? DuelCharts.Of(result) : []);
        page = page.Figures(new[] { ValueChart.Of(result), FailureChart(result) }.OfType<Figure>());
        page = Parameters(result, Requirements(result, page));
        var limited = result.Answer.Requirements.Count > 0 ? " A better value there may break a requirement." : "";
        var effects = EffectChart.Of(result.Problem.Parameters.Parameters, result.Answer);
        var share = effects.Count == EffectChart.MostShown ? $" These are the {effects.Count} largest." : "";
        return effects.Count == 0 ? page : page
            .Heading("The effects")
            .Paragraph("How the model expects the value to change as one parameter moves, and the others stay at the answer. "
                + $"A band or a bar reaches two standard errors each way. Each chart has its own scale.{share}{limited}")
            .Figures(effects);
    }

    private static Report Requirements(TuningResult result, Report page) => result.Answer.Requirements.Count == 0
        ? page
        : page.Heading("The requirements").Table(result.RequirementTable()).Figures(RequirementChart.Of(result));

    private static Chart? FailureChart(TuningResult result)
    {
        double[] Along(Func<Answer, double> read) => [.. result.History.Select(read)];
        var curve = new Curve("failed", Along(answer => answer.Evaluations), Along(answer => answer.Failed));
        return result.Answer.Failed == 0
            ? null
            : new("The failures", "How many evaluations had failed by then.", new("evaluations"), new("failed"), [curve]);
    }

    private static Report Parameters(TuningResult result, Report page)
    {
        var list = result.Problem.Parameters;
        var history = result.History;
        var drawn = history.Where((_, k) => (history.Count - 1 - k) % (1 + (history.Count / PathPoints)) == 0).ToList();
        Sparkline Path(int i) => new(
            [0, .. drawn.Select(answer => (double)answer.Evaluations)],
            [list.Start[i], .. drawn.Select(answer => answer.X[i])],
            list.Parameters[i].IsChoice() ? double.NaN : list.Parameters[i].Min,
            list.Parameters[i].IsChoice() ? double.NaN : list.Parameters[i].Max,
            list.Parameters[i].IsLogScaled);
        var share = list.Names.Count > RowsShown ? $" These are the first {RowsShown}." : "";
        var (end, digits) = result.IsInfeasible
            ? ("point that came nearest", "There is no answer.csv, since that breaks a requirement.")
            : ("answer", "answer.csv has every digit of a run that has ended.");
        return page.Heading("The parameters")
            .Paragraph($"Each path runs from the start to the {end}. A grey line is a bound.{share} {digits}")
            .Table(result.Table(RowsShown, withBounds: true), ("path", Path));
    }
}
