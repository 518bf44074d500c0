namespace Spsa.Rx;

/// <summary>Rounds the whole numbers and multiples that are in constraints, so that those still hold.</summary>
/// <remarks>
/// It rounds one coordinate, holds it, projects the rest on the constraints so that they make up for it, and goes on. At a dead
/// end it tries values further off, first the ways with the fewest such departures (Harvey and Ginsberg, 1995). The problem is
/// NP-hard, so the work is bounded.
/// </remarks>
internal sealed class ConstrainedRounding
{
    // While so many coordinates are left, several are rounded at once if they can be. Projections then grow as a logarithm.
    private const int SmallestBlock = 8;

    // A sum has no place of its own to keep, so within its bounds it gives way this much more readily than a parameter.
    private const double WeightOfSum = 1e4;

    // A projection that takes more steps than this is taken for a dead end.
    private const int MostSteps = 25;

    // Work is counted in tests of divisibility, of which a projection costs so many. One point may take the second.
    private const int TestsPerProjection = 9;
    private const int UsualWork = 200 * TestsPerProjection;

    // Once a point is found, a nearer one is looked for within these limits, unless it hardly had to move.
    private const int ProjectionsForNearer = 20;
    private const int DeparturesForNearer = 2;
    private const double AlreadyWhole = 1e-12;

    private readonly Space space;
    private readonly LinearEquations equations;
    private readonly Divisibility[] divisibility;

    // The coordinates in the order in which they are rounded, and each coordinate's place in that order.
    private readonly int[] order;
    private readonly int[] turns;

    public ConstrainedRounding(Space space, LinearEquations equations, int[] stepped, IReadOnlyList<LinearConstraint> constraints)
    {
        this.space = space;
        this.equations = equations;
        double Step(LinearConstraint one, int k) => space.Coefficient(one, k) * space.Axes[k].Parameter.Spacing;

        // Fine steps can make up for coarse ones, so the coarse go first.
        var largest = constraints.Select(one => stepped.Max(k => Math.Abs(Step(one, k)))).ToArray();
        double Share(int r, int k) => largest[r] > 0 ? Math.Abs(Step(constraints[r], k)) / largest[r] : 0;
        double Coarseness(int k) => Enumerable.Range(0, constraints.Count).Sum(r => Share(r, k));
        order = [.. stepped.OrderByDescending(Coarseness)];
        turns = [.. Enumerable.Range(0, space.Axes.Count).Select(k => Array.IndexOf(order, k))];

        var reals = Enumerable.Range(0, turns.Length).Where(k => !Rounds(k)).ToList();
        var onlyStepped = constraints.Where(one => reals.TrueForAll(k => space.Coefficient(one, k) == 0));
        divisibility = [.. onlyStepped.Select(one => new Divisibility(one, Array.ConvertAll(order, k => Step(one, k))))];
    }

    /// <summary>Whether a coordinate is one of those that it rounds.</summary>
    public bool Rounds(int coordinate) => turns[coordinate] >= 0;

    /// <summary>The weights of a projection that moves none of those.</summary>
    public Vec OfReals(Vec weights) => Holding(order.Length, weights);

    /// <summary>A near point that is whole and meets the constraints, or null if none was found.</summary>
    /// <param name="u">A point that meets them but for being whole.</param>
    /// <param name="dither">With a seed, each coordinate is rounded at random.</param>
    /// <param name="weights">How readily each coordinate makes up for others. If empty, all do alike.</param>
    /// <param name="effort">The work that it may do, as a multiple of the usual.</param>
    public Vec? Round(Vec u, Seed? dither, Vec weights, double effort = 1) =>
        new Search(this, u, dither, weights, effort).Run();

    private Vec Holding(int count, Vec weights) => Vec.Generate(turns.Length, k => k switch
    {
        _ when Rounds(k) && turns[k] < count => 0,
        _ when space.IsSum(k) => WeightOfSum,
        _ => weights.Length == 0 ? 1 : weights[k],
    });

    /// <summary>A point that meets the constraints, of which so many coordinates are whole and held.</summary>
    private readonly record struct Node(Vec U, int Held);

    private sealed class Search(ConstrainedRounding rounding, Vec target, Seed? dither, Vec weights, double effort)
    {
        private readonly Space space = rounding.space;
        private readonly int[] order = rounding.order;
        private double workLeft = effort * UsualWork;
        private bool ranOutOfDepartures = true;
        private Vec? best;
        private double leastDistance = double.PositiveInfinity;

        public Vec? Run()
        {
            var root = new Node(target, 0);
            if (!IsDivisible(root))
            {
                return null;
            }

            for (var departures = 0; best is null && ranOutOfDepartures && workLeft > 0; departures += 1 + (departures / 2))
            {
                ranOutOfDepartures = false;
                Visit(root, departures, untilFirst: true);
            }

            // The first point found need not be the nearest. One that is rounded at random is not meant to be.
            if (best is not null && dither is null && leastDistance > AlreadyWhole)
            {
                workLeft = Math.Min(workLeft, effort * ProjectionsForNearer * TestsPerProjection);
                Visit(root, DeparturesForNearer, untilFirst: false);
            }

            return best;
        }

        // To take a node's second child is one departure, and its third two. What lies below a node is no nearer than it.
        private void Visit(Node node, int departures, bool untilFirst)
        {
            var distance = Vec.Generate(target.Length, k => space.IsSum(k) ? 0 : node.U[k] - target[k]).Norm();
            if (distance >= leastDistance)
            {
                return;
            }

            if (node.Held == order.Length)
            {
                (best, leastDistance) = (node.U, distance);
                return;
            }

            foreach (var child in Blocks(node).Take(1).Concat(Singles(node)))
            {
                Visit(child, departures, untilFirst);
                ranOutOfDepartures |= departures == 0;
                if (departures-- == 0 || (untilFirst && best is not null))
                {
                    return;
                }
            }
        }

        // The node with a half, a quarter... of the rest rounded at once. At the root, plain rounding of them all comes first.
        private IEnumerable<Node> Blocks(Node node)
        {
            var left = order.Length - node.Held;
            for (var size = node.Held == 0 ? left : left / 2; workLeft > 0 && (size == left || size >= SmallestBlock); size /= 2)
            {
                var point = node.U.ToArray();
                foreach (var k in order.AsSpan(node.Held, size))
                {
                    point[k] = space.Axes[k].Encode(space.ParameterAt(k, point[k], dither));
                }

                var rounded = new Node(point, node.Held + size);
                if (IsDivisible(rounded) && Projected(rounded) is { } child)
                {
                    yield return child;
                }
            }
        }

        // The node with each value that its next coordinate can take, outwards from the rounded one. The constraints are convex,
        // so beyond a value that they forbid there is none that they allow.
        private IEnumerable<Node> Singles(Node node)
        {
            var k = order[node.Held];
            var (axis, step) = (space.Axes[k], space.Axes[k].Parameter.Spacing);
            var rounded = space.ParameterAt(k, node.U[k], dither);
            var sides = new Queue<(double Value, double Step)>();
            var outwards = axis.Encode(rounded) >= node.U[k] ? step : -step;
            Continue(rounded, outwards);
            Continue(rounded - outwards, -outwards);
            for (var passedOver = 0; workLeft > 0 && sides.TryDequeue(out var side);)
            {
                var tried = new Node(node.U.With(k, axis.Encode(side.Value)), node.Held + 1);
                var divisible = IsDivisible(tried);

                // Values that fail for a remainder are passed over cheaply, and only now and then tested for being too far out.
                var projected = divisible || ++passedOver % TestsPerProjection == 0 ? Projected(tried) : tried;
                if (projected is not { } child)
                {
                    continue;
                }

                Continue(side.Value + side.Step, side.Step);
                if (divisible)
                {
                    yield return child;
                }
            }

            void Continue(double value, double onwards)
            {
                var nearest = axis.Parameter.Nearest(value);
                if (Math.Abs(nearest - value) < step / 2)
                {
                    sides.Enqueue((nearest, onwards));
                }
            }
        }

        private bool IsDivisible(Node node)
        {
            workLeft--;
            var x = space.Parameters(node.U, null);
            return Array.TrueForAll(rounding.divisibility, one => one.Allows(x, node.Held));
        }

        private Node? Projected(Node node)
        {
            workLeft -= TestsPerProjection;
            var projected = rounding.equations.Nearest(node.U, rounding.Holding(node.Held, weights), space.Bounds, MostSteps);
            return projected is { } u ? node with { U = u } : null;
        }
    }
}
