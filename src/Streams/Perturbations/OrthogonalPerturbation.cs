using System.Collections.Concurrent;

namespace Spsa.Rx;

/// <summary>The rows of Paley's Hadamard matrix in turn, with each column's sign drawn anew for each cycle.</summary>
internal sealed class OrthogonalPerturbation(Seed seed) : Perturbation
{
    private static readonly ConcurrentDictionary<int, bool[]> Squares = [];

    private readonly BernoulliPerturbation signs = new(seed);

    public override double Variance => 1;

    public override double Bound => 1;

    /// <summary>1, 2, or else one more than a prime of the form 4k + 3.</summary>
    public static int Order(int dimension) => dimension <= 2 ? dimension : SquaresFor(dimension).Length + 1;

    // The first row and column are all ones. The rest is the quadratic character modulo the prime, shifted by one for each row.
    protected internal override void Fill(long n, Span<double> direction)
    {
        var squares = direction.Length <= 2 ? [false] : SquaresFor(direction.Length);
        var order = Order(direction.Length);
        var (cycle, row) = Math.DivRem(n - 1 + order, order);
        signs.Fill(cycle, direction);
        for (var (i, k) = (1, (int)row - 1); row > 0 && i < direction.Length; i++)
        {
            direction[i] = squares[k] ? direction[i] : -direction[i];
            k = k + 1 == squares.Length ? 0 : k + 1;
        }
    }

    // Which numbers are nonzero squares, modulo the least prime that gives a large enough matrix.
    private static bool[] SquaresFor(int dimension) => Squares.GetOrAdd(dimension, static least =>
    {
        var prime = (least - 1) | 3;
        while (Enumerable.Range(2, (int)Math.Sqrt(prime) - 1).Any(divisor => prime % divisor == 0))
        {
            prime += 4;
        }

        var squares = new bool[prime];
        for (var root = 1L; root < prime; root++)
        {
            squares[root * root % prime] = true;
        }

        return squares;
    });
}
