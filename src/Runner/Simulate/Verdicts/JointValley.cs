namespace Spsa.Rx.Runner;

/// <summary>Finds a valley that agents with objectives of their own are creeping along, though none gains much alone.</summary>
/// <remarks>
/// The gain of a joint move is the sum of what each agent gains by its own part of it, with the others halfway. That is exact
/// where the objectives are parts of one quadratic.
/// </remarks>
internal sealed class JointValley(TrueCosts costs, Subproblem[] problems)
{
    private const int MostDoublings = 20;

    // A gain that is not this many times what the agents could gain alone has been judged already.
    private const double BeyondOwnGains = 4;

    /// <summary>Whether going on as in the run's second half would clearly gain.</summary>
    public bool GoesOn(Vec start, Vec halfway, Vec end, double ownGains)
    {
        var (at, move) = (end, end - halfway);
        var ahead = 0.0;
        for (var k = 0; k < MostDoublings && Gain(at, at + move) is > 0 and var gain; k++)
        {
            ahead += gain;
            at += move;
            move *= 2;
        }

        return ahead > BeyondOwnGains * ownGains && Gain(start, end) is > 0 and var behind
            && ahead > Shortfall.ClearShare * (behind + ahead);
    }

    private double Gain(Vec from, Vec to)
    {
        var middle = (from + to) / 2;
        double Own(Subproblem problem)
        {
            var cost = costs.Exact(problem, middle);
            return cost(problem.Bounds.Nearest(problem.Of(from))) - cost(problem.Bounds.Nearest(problem.Of(to)));
        }

        return problems.Sum(Own);
    }
}
