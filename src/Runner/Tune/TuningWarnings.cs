namespace Spsa.Rx.Runner;

/// <summary>What a user should know of an answer before trusting it.</summary>
internal static class TuningWarnings
{
    private const int BoundsShown = 10;

    public static IEnumerable<string> Of(TuningProblem problem, Answer answer) =>
        new[] { FreshStart(answer), MostFailed(problem, answer), FalseValue(answer) }
            .Concat([Uncovered(problem, answer), Unchecked(answer), Unconfirmed(answer)])
            .Concat(answer.Requirements.Where(_ => answer.Stop != StopReason.Infeasible).Select(BarelyMet))
            .OfType<string>()
            .Concat(AtBounds(problem, answer).Take(BoundsShown));

    public static string? FreshStart(Answer answer) => answer.FreshStarts == 0
        ? null
        : $"The run has made {(answer.FreshStarts == 1 ? "a fresh start" : $"{answer.FreshStarts} fresh starts")} "
            + "from its journal, because a value was corrected, or another release, processor or budget chose the points there. "
            + "No evaluation is lost, but the answer may differ from that of an unbroken run.";

    public static string? BarelyMet(RequirementResult one) => one.IsMet && one.Requirement.IsBrokenBy(one.Value)
        ? $"The mean for {Spelling.Quote(one.Requirement.Text)} is {TuningResult.WithError(one.Value, one.StandardError, 4)}: "
            + "beyond the limit, though within its error. If that is too loose, raise the budget or tighten the limit."
        : null;

    private static string? Unconfirmed(Answer answer)
    {
        var lack = answer.Failed < answer.Evaluations
            ? "the answer was confirmed, so its value is only a guess"
            : "any evaluation gave a value";
        return answer.Stop == StopReason.Time && double.IsNaN(answer.StandardError)
            ? $"The time ran out before {lack}. Raise --max-time, or if the program may hang, give --timeout."
            : null;
    }

    private static string? MostFailed(TuningProblem problem, Answer answer)
    {
        var hasIntegers = problem.Parameters.Parameters.Any(one => one.IsWhole && !one.IsChoice());
        var hint = hasIntegers ? "" : " If the program needs whole numbers, give them the type int in a parameter file.";
        var most = answer.Stop != StopReason.KeepsFailing && 2 * answer.Failed > answer.Evaluations;
        return most ? $"Most evaluations failed, so mend that first.{hint}" : null;
    }

    private static string? FalseValue(Answer answer) => answer.FalseValue is { } value
        ? $"The value {Numbers.Exact(value)} came again and again at random, far from all the others, "
            + "so it may be false. Where it is better than they are it was taken for a failure, and otherwise it counts. "
            + "Make the program fail instead of printing it. If it is a true value, --no-taming keeps it."
        : null;

    private static string? Uncovered(TuningProblem problem, Answer answer)
    {
        var missing = problem.Options.Instances.Count - answer.InstancesCovered;
        if (missing == 0 || answer.InstancesCovered == 0)
        {
            return null;
        }

        var limit = answer.Stop == StopReason.Time ? "--max-time" : "--budget";
        var cause = answer.Failed > 0
            ? $"Their evaluations failed, as evaluations.csv shows, or {limit} was too small to reach them."
            : $"There were too few evaluations to reach them, so raise {limit}.";
        return $"The value leaves out {missing} of the {problem.Options.Instances.Count} instances. {cause}";
    }

    private static string? Unchecked(Answer answer) =>
        answer.Stop != StopReason.None && answer.Failed < answer.Evaluations && answer.Requirements.Any(IsUnmeasured)
            ? "The run ended before it could measure the requirements at its answer, so that may break them."
            : null;

    private static bool IsUnmeasured(RequirementResult requirement) => double.IsNaN(requirement.Value);

    private static IEnumerable<string> AtBounds(TuningProblem problem, Answer answer)
    {
        var how = problem.Options.Journal is null ? "" : ": to carry on from here, give this journal to --after";
        return
            from one in problem.Parameters.Parameters.Index()
            where answer.Stop is StopReason.Budget or StopReason.Converged or StopReason.Time or StopReason.Infeasible
            where one.Item.Min < one.Item.Max && !one.Item.IsChoice()
            let x = answer.X[one.Index]
            let start = problem.Parameters.Start[one.Index]
            where x != start || answer.Mattered(one.Index)
            where answer.Effects[one.Index].Verdict != EffectVerdict.Negligible
            from bound in new[] { (Name: "min", At: one.Item.Min), (Name: "max", At: one.Item.Max) }
            where double.IsFinite(bound.At) && HasReached(one.Item, start, x, bound.At)
            select $"{Spelling.Quote(one.Item.Name)} is at or near its {bound.Name}, {Numbers.Short(bound.At, 7)}. "
                + $"A wider bound may do better{how}.";
    }

    /// <summary>Whether it covered 99% of the way to the last value that it can take on that side.</summary>
    private static bool HasReached(Parameter parameter, double start, double x, double bound)
    {
        var last = parameter.Nearest(bound);
        return parameter.IsLogScaled
            ? bound > 0 && Math.Abs(Math.Log(x / last)) <= 0.01 * Math.Abs(Math.Log(start / last))
            : Math.Abs(x - last) <= 0.01 * Math.Abs(start - last);
    }
}
