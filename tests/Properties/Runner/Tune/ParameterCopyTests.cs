using System.Text;
using Spsa.Rx.Runner;

namespace Spsa.Rx.Tests;

public sealed class ParameterCopyTests : IDisposable
{
    private const string Good = "name,start\r\nx,1\r\n";

    private readonly string folder = Directory.CreateTempSubdirectory().FullName;
    private readonly List<string> said = [];

    private string Original => Path.Combine(folder, "p.csv");

    public void Dispose() => Directory.Delete(folder, recursive: true);

    [Theory]
    [InlineData("{}")]
    [InlineData("")]
    [InlineData(null)]
    public void The_copy_has_the_bytes_that_were_read_and_a_change_is_told_once(string? later)
    {
        File.WriteAllText(Original, Good, Encoding.Unicode);
        var bytes = File.ReadAllBytes(Original);
        var copy = Copy(Original);
        copy.Check("changed");
        Assert.Empty(said);
        Assert.Null(ParameterCopy.Hint(Original, folder));
        File.Delete(Original);
        if (later is not null)
        {
            File.WriteAllText(Original, later);
        }

        copy.Check("changed");
        copy.Check("changed");
        Assert.Contains(copy.Location!, Assert.Single(said));
        Assert.Equal(bytes, File.ReadAllBytes(copy.Location!));
        Assert.Contains(copy.Location!, ParameterCopy.Hint(Original, folder));
    }

    [Fact]
    public void A_later_run_never_replaces_a_copy_and_adds_none_that_is_there()
    {
        string[] versions = [Good, "name,start\nx,2", Good];
        var copies = Array.ConvertAll(versions, text =>
        {
            File.WriteAllText(Original, text);
            return Copy(Original).Location!;
        });
        Assert.Equal(["p.csv", "p.2.csv", "p.csv"], copies.Select(Path.GetFileName));
        Assert.Equal(versions, copies.Select(File.ReadAllText));
    }

    [Fact]
    public void A_file_is_not_its_own_copy_and_a_lost_copy_is_made_again()
    {
        File.WriteAllText(Original, Good);
        var first = Copy(Original).Location!;
        var second = Copy(first);
        Assert.NotEqual(first, second.Location);
        Directory.Delete(Path.GetDirectoryName(first)!, recursive: true);
        second.Check("vanished");
        Assert.Equal(Good, File.ReadAllText(second.Location!));
    }

    private ParameterCopy Copy(string path) => new(TextFile.Read(path).SuccessToSeq().Head, folder, said.Add);
}
