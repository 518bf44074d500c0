namespace Spsa.Rx;

/// <summary>A symmetric matrix, kept as the numbers that a message needs.</summary>
/// <param name="Size">The number of rows.</param>
/// <param name="Lower">Each row as far as the diagonal, end to end.</param>
internal readonly record struct SymmetricMatrix(int Size, Vec Lower)
{
    public double this[int i, int j] => Lower[EntriesOf(Math.Max(i, j)) + Math.Min(i, j)];

    public static int EntriesOf(int size) => size * (size + 1) / 2;

    public static SymmetricMatrix Zero(int size) => new(size, Vec.Repeat(0, EntriesOf(size)));

    /// <summary>Asks for each entry once, with the column no later than the row.</summary>
    public static SymmetricMatrix Generate(int size, Func<int, int, double> entry) =>
        new(size, [.. from i in Enumerable.Range(0, size) from j in Enumerable.Range(0, i + 1) select entry(i, j)]);

    public Vec Times(Vec x)
    {
        var product = new double[Size];
        var factor = x.AsSpan();
        for (var i = 0; i < Size; i++)
        {
            var row = Lower.AsSpan().Slice(EntriesOf(i), i + 1);
            product[i] = CholeskyFactor.Dot(row, factor);
            for (var j = 0; j < i; j++)
            {
                product[j] += row[j] * factor[i];
            }
        }

        return product;
    }
}
