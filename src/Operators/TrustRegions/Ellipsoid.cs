using MathNet.Numerics.LinearAlgebra;

namespace Spsa.Rx;

/// <summary>The moves x = NBz with |z| ≤ 1: a metric B, and a factor N by which bounds have narrowed each coordinate.</summary>
/// <param name="Metric">B.</param>
/// <param name="Narrowing">N.</param>
internal sealed record Ellipsoid(Metric Metric, Vec Narrowing)
{
    // Exchanging all wrong coordinates at once nearly always ends within this many turns, but may cycle. One at a time cannot.
    private const int BlockExchanges = 8;

    // Keeps the equations solvable where two held coordinates can only move together.
    private const double Ridge = 1e-12;

    /// <summary>Cg, where C = NBBᵀN: the direction in which a gradient rises most within the ellipsoid.</summary>
    public Vec Steepest(Vec gradient) => Narrowed(Metric.Stretch(Metric.WhitenGradient(Narrowed(gradient))));

    /// <summary>Cᵢᵢ.</summary>
    public double SquareOf(int coordinate) => Math.Pow(Narrowing[coordinate] * Metric.SizeOf(coordinate), 2);

    /// <summary>How far each force alone would move its coordinate, up to a limit.</summary>
    public Vec PushOf(Vec force, double most) => Vec.Generate(force.Length, i => Math.Clamp(force[i] * SquareOf(i), -most, most));

    /// <summary>The point of a box that is nearest to x as the ellipsoid measures, and the force with which x presses.</summary>
    /// <remarks>
    /// The point is x − Cλ, where the force λ is 0 in each free coordinate. So the free ones follow those that are held along
    /// a valley. The held ones are found by block principal pivoting (Júdice and Pires, 1994).
    /// </remarks>
    public (Vec Point, Vec Force) Nearest(Vec x, Vec min, Vec max)
    {
        Vec Clamped(Vec point) => point.Map(min, Math.Max).Map(max, Math.Min);

        var target = Clamped(x);
        if (Metric == Metric.Identity || target == x)
        {
            double Force(int i) => x[i] != target[i] && SquareOf(i) > 0 ? (x[i] - target[i]) / SquareOf(i) : 0;
            return (target, Vec.Generate(x.Length, Force));
        }

        // 1 for a coordinate that is held at its max, −1 at its min, and 0 if it is free.
        var sides = Vec.Generate(x.Length, i => Narrowing[i] > 0 ? (x[i] > max[i] ? 1 : 0) - (x[i] < min[i] ? 1 : 0) : 0);
        for (var turn = 0; ; turn++)
        {
            var held = sides;
            var limits = Vec.Generate(x.Length, i => held[i] > 0 ? max[i] : min[i]);
            var force = ForceOf(x - limits, [.. Enumerable.Range(0, x.Length).Where(i => held[i] != 0)]);
            var moved = x - Steepest(force);
            var point = Vec.Generate(x.Length, i => held[i] == 0 ? moved[i] : limits[i]);
            var inside = Clamped(point);
            bool IsWrong(int i) => held[i] == 0 ? Narrowing[i] > 0 && point[i] != inside[i] : held[i] * force[i] < 0;
            var wrong = Enumerable.Range(0, x.Length).Where(IsWrong).Take(turn < BlockExchanges ? x.Length : 1).ToHashSet();
            if (!point.IsFinite)
            {
                return (target, Vec.Repeat(0, x.Length));
            }

            if (wrong.Count == 0 || turn == BlockExchanges + x.Length)
            {
                return (inside, force);
            }

            double Exchanged(int i) => held[i] != 0 ? 0 : point[i] > inside[i] ? 1 : -1;
            sides = Vec.Generate(x.Length, i => wrong.Contains(i) ? Exchanged(i) : held[i]);
        }
    }

    private Vec Narrowed(Vec v) => v.Map(Narrowing, static (value, factor) => value * factor);

    // Solves Cλ = excess in the held coordinates, scaled to a unit diagonal.
    private Vec ForceOf(Vec excess, int[] held)
    {
        var force = new double[excess.Length];
        if (held.Length == 0)
        {
            return force;
        }

        var normals = Array.ConvertAll(held, i => Metric.Row(i) / Metric.SizeOf(i));
        var sizes = Array.ConvertAll(held, i => Narrowing[i] * Metric.SizeOf(i));
        var cosines = CreateMatrix.Dense(held.Length, held.Length, (j, k) => j == k ? 1 + Ridge : normals[j].Dot(normals[k]));
        if (!cosines.ForAll(double.IsFinite))
        {
            return force;
        }

        var solved = cosines.Cholesky().Solve(CreateVector.Dense(held.Length, k => excess[held[k]] / sizes[k]));
        for (var k = 0; k < held.Length; k++)
        {
            force[held[k]] = solved[k] / sizes[k];
        }

        return force;
    }
}
