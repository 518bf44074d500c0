using System.Buffers;
using System.Numerics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Spsa.Rx.Runner;

/// <summary>Adds a formula's values in the first <paramref name="count"/> blocks to a sum, in the order of the rows.</summary>
/// <remarks>A block is as many rows as a processor's vector has lanes, with one such vector for each column.</remarks>
internal delegate double BlockSum(double sum, Vec x, Vector<double>[] blocks, int count, long tick);

/// <summary>The mean of a formula over rows. Whole blocks are evaluated by columns, and the rest a row at a time.</summary>
/// <remarks>Both ways round alike and add in the same order, so the width of the processor's vectors changes no bit.</remarks>
internal sealed class RowLoss(Term term, Func<string, int?> indexOf, IReadOnlyList<string> columns)
{
    // The runtime stops optimising a method that is much longer, and vectors are then slower than single numbers.
    private const int MostTermsByColumns = 1500;

    // A batch is gathered in pieces that stay in the nearest cache.
    private const int RowsGathered = 64;

    private readonly int width = columns.Count;
    private readonly Func<Vec, Vec, long, double> ofRow = FormulaCompiler.OfRow(term, indexOf, columns);

    private readonly BlockSum? ofBlocks = Vector.IsHardwareAccelerated && term.Parts().Count() <= MostTermsByColumns
        ? FormulaCompiler.OfBlocks(term, indexOf, columns)
        : null;

    /// <summary>The whole blocks of rows that lie end to end.</summary>
    public static Vector<double>[] Blocks(Vec rows, int width)
    {
        var count = rows.Length / width / Lanes.Count;
        var blocks = new Vector<double>[count * width];
        Gather(rows.AsSpan(), width, [.. Enumerable.Range(0, count * Lanes.Count)], blocks);

        return blocks;
    }

    /// <summary>The mean over all the rows, given with their <see cref="Blocks"/>.</summary>
    public double Mean(Vec x, Vec rows, Vector<double>[] blocks, long tick)
    {
        var count = rows.Length / width;
        var whole = WholeBlocks(count);
        var sum = whole > 0 ? ofBlocks!(0, x, blocks, whole, tick) : 0;
        for (var row = whole * Lanes.Count; row < count; row++)
        {
            sum += ofRow(x, Row(rows, row), tick);
        }

        return sum / count;
    }

    /// <summary>The mean over <paramref name="size"/> rows, drawn with replacement.</summary>
    public double MeanOfBatch(Vec x, Vec rows, int size, Seed draws, long tick)
    {
        var count = rows.Length / width;
        var whole = WholeBlocks(size) * Lanes.Count;
        var sum = 0.0;
        Span<int> drawn = stackalloc int[RowsGathered];
        for (var first = 0; first < whole; first += RowsGathered)
        {
            var piece = drawn[..Math.Min(RowsGathered, whole - first)];
            for (var k = 0; k < piece.Length; k++)
            {
                piece[k] = Draw(draws, first + k, count);
            }

            var blocks = ArrayPool<Vector<double>>.Shared.Rent(piece.Length / Lanes.Count * width);
            Gather(rows.AsSpan(), width, piece, blocks);
            sum = ofBlocks!(sum, x, blocks, piece.Length / Lanes.Count, tick);
            ArrayPool<Vector<double>>.Shared.Return(blocks);
        }

        for (var k = whole; k < size; k++)
        {
            sum += ofRow(x, Row(rows, Draw(draws, k, count)), tick);
        }

        return sum / size;
    }

    private static int Draw(Seed draws, int k, int rows) => (int)(rows * draws.Uniform(k));

    // Two rows at a time, since a vector has an even number of lanes, and writing is what takes the time.
    private static void Gather(ReadOnlySpan<double> rows, int width, ReadOnlySpan<int> chosen, Vector<double>[] blocks)
    {
        var pairs = MemoryMarshal.Cast<Vector<double>, Vector128<double>>(blocks.AsSpan());
        var pairsInVector = Lanes.Count / 2;
        for (var k = 0; k < chosen.Length; k += 2)
        {
            var one = rows.Slice(chosen[k] * width, width);
            var other = rows.Slice(chosen[k + 1] * width, width);
            var (block, pair) = Math.DivRem(k / 2, pairsInVector);
            var into = pairs[((block * width * pairsInVector) + pair)..];
            for (var column = 0; column < one.Length; column++)
            {
                into[column * pairsInVector] = Vector128.Create(one[column], other[column]);
            }
        }
    }

    private int WholeBlocks(int rows) => ofBlocks is null ? 0 : rows / Lanes.Count;

    private Vec Row(Vec rows, int row) => rows.Slice(row * width, width);
}
