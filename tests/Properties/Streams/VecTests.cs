namespace Spsa.Rx.Tests;

public class VecTests
{
    [Fact]
    public void No_array_that_the_caller_holds_can_change_a_vector()
    {
        double[] array = [1, 2];
        var mathNet = MathNet.Numerics.LinearAlgebra.CreateVector.Dense(array);
        Vec[] vectors = [array, Vec.Of(array), Vec.FromMathNet(mathNet)];
        array[0] = 9;
        foreach (var vec in vectors)
        {
            vec.ToArray()[1] = 9;
            vec.ToMathNet()[1] = 9;
            Assert.Equal(Vec.Of(1, 2), vec);
        }
    }

    [Property]
    public void Arithmetic_rounds_as_a_scalar_loop_does((NormalFloat A, NormalFloat B)[] pairs, NormalFloat scale)
    {
        Vec a = [.. pairs.Select(pair => pair.A.Get)], b = [.. pairs.Select(pair => pair.B.Get)];
        Assert.Equal(pairs.Select(pair => pair.A.Get + (scale.Get * pair.B.Get)), a.AddScaled(scale.Get, b));
        Assert.Equal(pairs.Select(pair => pair.A.Get - pair.B.Get), a - b);
        Assert.Equal(pairs.Select(pair => -pair.A.Get / 3), -a / 3);
    }

    [Property]
    public void The_inner_product_of_whole_numbers_is_exact((int A, int B)[] pairs)
    {
        var a = Vec.Generate(pairs.Length, i => pairs[i].A);
        var b = Vec.Generate(pairs.Length, i => pairs[i].B);
        Assert.Equal(pairs.Sum(pair => (double)pair.A * pair.B), a.Dot(b));
    }

    [Fact]
    public void A_slice_cannot_reach_outside_itself()
    {
        var middle = Vec.Of(1, 2, 3, 4)[1..3];
        Assert.Equal([2.0, 3.0], middle.ToList());
        Assert.Throws<IndexOutOfRangeException>(() => middle[2]);
        Assert.Throws<ArgumentOutOfRangeException>(() => middle.Slice(1, 2));
    }

    [Fact]
    public void Unequal_lengths_are_refused() =>
        Assert.Contains("lengths 1 and 2", Assert.Throws<ArgumentException>(() => Vec.Of(1) + Vec.Of(1, 2)).Message);

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(double.NegativeInfinity)]
    public void One_bad_coordinate_makes_a_vector_not_finite(double bad) =>
        Assert.All(Enumerable.Range(0, 20), at => Assert.False(Vec.Generate(20, i => i == at ? bad : 1).IsFinite));

    [Fact]
    public void An_empty_vector_is_finite() => Assert.True(default(Vec).IsFinite);
}
