namespace Spsa.Rx.Tests;

public class NamingTests
{
    [Fact]
    public void No_public_type_clashes_with_a_namespace_that_users_import_beside_ours()
    {
        Type[] neighbours = [typeof(LanguageExt.Unit), typeof(Observable), typeof(MathNet.Numerics.Generate), typeof(System.Numerics.Complex), typeof(System.Numerics.Vector), typeof(Enumerable)];
        var taken = neighbours.SelectMany(type => type.Assembly.GetExportedTypes())
            .Where(type => !type.IsNested && type.Namespace is "LanguageExt" or "System" or "System.Linq" or "System.Numerics" or "System.Reactive" or "System.Reactive.Linq"
                or "System.Reactive.Concurrency" or "MathNet.Numerics" or "MathNet.Numerics.Distributions" or "MathNet.Numerics.LinearAlgebra" or "MathNet.Numerics.Statistics")
            .Select(type => type.Name).Append("Spsa");
        Assert.Empty(new[] { typeof(Vec), typeof(Oracle) }.SelectMany(type => type.Assembly.GetExportedTypes()).Select(type => type.Name).Intersect(taken));
    }
}
