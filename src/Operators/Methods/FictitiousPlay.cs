using MathNet.Numerics.LinearAlgebra;

namespace Spsa.Rx;

public static partial class Methods
{
    /// <summary>Two players each play a best reply to how often the other has played each move (Brown, 1951).</summary>
    /// <remarks>Ties, and the first moves against an even mix, go by lot.</remarks>
    /// <returns>The row player's frequencies, then the column player's.</returns>
    /// <param name="rowPayoffs">What the row player gets for each pair of moves.</param>
    /// <param name="columnPayoffs">What the column player gets, laid out the same way.</param>
    /// <param name="seed">The seed of the lots.</param>
    public static IObservable<Iterate> FictitiousPlay(Matrix<double> rowPayoffs, Matrix<double> columnPayoffs, Seed seed)
    {
        var mine = Require.NotNull(rowPayoffs).Clone();
        var theirs = Require.NotNull(columnPayoffs).Transpose();
        var (rows, columns) = (mine.RowCount, mine.ColumnCount);
        var sameShape = theirs.RowCount == columns && theirs.ColumnCount == rows;
        Require.That(sameShape, "another shape", $"{rows} by {columns}", nameof(columnPayoffs));
        return FixedPoint(
            (mix, lot) => Vec.Concat(BestReply(mine, mix[rows..], lot.For(0)), BestReply(theirs, mix[..rows], lot.For(1))),
            Vec.Concat(Vec.Repeat(1.0 / rows, rows), Vec.Repeat(1.0 / columns, columns)),
            Gain.Power(1, 1),
            seed);
    }

    private static Vec BestReply(Matrix<double> payoffs, Vec opponent, Seed lot)
    {
        var expected = payoffs * opponent.ToMathNet();
        var best = Enumerable.Range(0, expected.Count).MaxBy(move => (expected[move], lot.Bits(move)));
        return Vec.Generate(expected.Count, move => move == best ? 1 : 0);
    }
}
