using System.Buffers;
using System.Numerics;
using System.Runtime.InteropServices;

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
    private const int BlocksGathered = 16;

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
        for (var row = 0; row < count * Lanes.Count; row++)
        {
            Put(rows.Slice(row * width, width), blocks, row);
        }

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
        var drawn = 0;
        Vec Draw() => Row(rows, (int)(count * draws.Uniform(drawn++)));

        var sum = 0.0;
        for (var left = WholeBlocks(size); left > 0; left -= BlocksGathered)
        {
            var piece = Math.Min(left, BlocksGathered);
            var blocks = ArrayPool<Vector<double>>.Shared.Rent(piece * width);
            for (var row = 0; row < piece * Lanes.Count; row++)
            {
                Put(Draw(), blocks, row);
            }

            sum = ofBlocks!(sum, x, blocks, piece, tick);
            ArrayPool<Vector<double>>.Shared.Return(blocks);
        }

        while (drawn < size)
        {
            sum += ofRow(x, Draw(), tick);
        }

        return sum / size;
    }

    private static void Put(Vec values, Vector<double>[] blocks, int row)
    {
        var (block, lane) = Math.DivRem(row, Lanes.Count);
        var cells = values.AsSpan();
        var into = MemoryMarshal.Cast<Vector<double>, double>(blocks.AsSpan(block * cells.Length, cells.Length));
        for (var column = 0; column < cells.Length; column++)
        {
            into[(column * Lanes.Count) + lane] = cells[column];
        }
    }

    private int WholeBlocks(int rows) => ofBlocks is null ? 0 : rows / Lanes.Count;

    private Vec Row(Vec rows, int row) => rows.Slice(row * width, width);
}
