using System.Numerics;
using Spsa.Rx.Runner;

namespace Spsa.Rx.Speed;

/// <summary>One agent's mean squared error over 10,000 rows, with ten weights.</summary>
/// <remarks>An operation is one row.</remarks>
public class DataLoss
{
    private const int Rows = 10_000;
    private const int Weights = 10;
    private const int Width = Weights + 1;

    private static readonly string[] Columns = [.. Enumerable.Range(0, Weights).Select(j => $"t{j}"), "y"];

    private readonly Vec x = Perturbation.Uniform(1).Draw(1, Weights);
    private readonly Vec rows = Perturbation.Uniform(1).Draw(2, Rows * Width);
    private double[][] columns = [];
    private Vector<double>[] blocks = [];
    private RowLoss loss = null!;
    private Func<Vec, Vec, long, double> ofRow = null!;

    [GlobalSetup]
    public void Check()
    {
        static int? Place(string name) => name[0] == 'w' ? name[1] - '0' : null;
        var model = string.Join(" + ", Enumerable.Range(0, Weights).Select(j => $"w{j}*t{j}"));
        var formula = new Formula($"({model} - y)^2");
        loss = formula.CompileLoss(Place, Columns);
        ofRow = formula.Compile(Place, Columns);
        blocks = RowLoss.Blocks(rows, Width);
        columns = [.. Enumerable.Range(0, Width).Select(j => Vec.Generate(Rows, k => rows[(k * Width) + j]).ToArray())];
        Same.Result([Loop()], [ByColumns()]);
        Same.Result([Loop()], [ByRows()]);
        Same.Result([BatchByRows()], [Batch()]);
    }

    /// <summary>A plain vectorised loop, which is free to add in any order.</summary>
    [Benchmark(Baseline = true, OperationsPerInvoke = Rows)]
    public double Loop()
    {
        var weights = x.AsSpan();
        var inputs = columns;
        var sums = Vector<double>.Zero;
        for (var row = 0; row < Rows; row += Vector<double>.Count)
        {
            var error = -Vector.LoadUnsafe(ref inputs[Weights][row]);
            for (var j = 0; j < weights.Length; j++)
            {
                error += weights[j] * Vector.LoadUnsafe(ref inputs[j][row]);
            }

            sums += error * error;
        }

        return Vector.Sum(sums) / Rows;
    }

    [Benchmark(OperationsPerInvoke = Rows)]
    public double ByColumns() => loss.Mean(x, rows, blocks, 0);

    /// <summary>The formula a row at a time, as for the rows that do not fill a vector.</summary>
    [Benchmark(OperationsPerInvoke = Rows)]
    public double ByRows()
    {
        var sum = 0.0;
        for (var row = 0; row < Rows; row++)
        {
            sum += ofRow(x, rows.Slice(row * Width, Width), 0);
        }

        return sum / Rows;
    }

    [Benchmark(OperationsPerInvoke = Rows)]
    public double Batch() => loss.MeanOfBatch(x, rows, Rows, 1, 0);

    [Benchmark(OperationsPerInvoke = Rows)]
    public double BatchByRows()
    {
        Seed draws = 1;
        var sum = 0.0;
        for (var k = 0; k < Rows; k++)
        {
            sum += ofRow(x, rows.Slice((int)(Rows * draws.Uniform(k)) * Width, Width), 0);
        }

        return sum / Rows;
    }
}
