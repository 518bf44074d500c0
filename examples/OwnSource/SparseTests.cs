using Spsa.Rx.Laws;
using Xunit;

namespace OwnSource;

/// <summary>A user's own tests of a user's own source.</summary>
public class SparseTests(Xunit.Abstractions.ITestOutputHelper output)
{
    /// <summary>One line checks all that the theory assumes.</summary>
    [Fact]
    public void ItMeetsTheTheory() =>
        PerturbationLaws.Independent(seed => new Sparse(seed, chance: 0.25, declaredVariance: 0.25)).Verify(cases: 20);

    /// <summary>With the variance of plain signs declared, every estimate would be four times too small.</summary>
    [Fact]
    public void AWrongVarianceIsCaught()
    {
        var laws = PerturbationLaws.Independent(seed => new Sparse(seed, chance: 0.25, declaredVariance: 1));
        var broken = Assert.Throws<LawException>(() => laws.Verify(cases: 20));
        Assert.Contains("declared covariance", broken.Message, StringComparison.Ordinal);
        output.WriteLine(broken.Message);
    }
}
