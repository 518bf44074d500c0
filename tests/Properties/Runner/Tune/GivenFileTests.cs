using Spsa.Rx.Runner;

namespace Spsa.Rx.Tests;

public class GivenFileTests
{
    private static readonly ParameterList List = new(
        [
            new("air temp") { Max = 2, MultipleOf = 0.5 },
            new("n") { Type = ParameterType.LogWhole },
            Parameter.Choice("opt", "-O2", "sum"),
        ],
        [1, 1, 0]);

    [Theory]
    [InlineData("air temp,n,opt,value\n2.25,3,-O2,-0.5\n1,4,sum,")]
    [InlineData("Oven, week 2\n\nValue;note;OPT;N;Air_temp\n−0,5;a, b;'-O2;3;2,25\n;;;;\nFailed;;SUM;4;1\n")]
    [InlineData("run\tair temp\tn\topt\tvalue\n1\t2.25\t3.0\t-O2\t-5E-01\n"
        + "run\tair temp\tn\topt\tvalue\n2\t1\t4\tsum\nTotal\t3.25\t7\t\t-0.5")]
    [InlineData("opt,air temp,n,value,value_\n-O2,2.25,3,9,-0.5\nsum,1,4,9,nan")]
    public void However_it_was_saved_it_gives_the_same_measurements(string text) =>
        Assert.Equal([new([2.25, 3, 0], -0.5), new([1, 4, 1], double.NaN, "It failed.")], Read(text).SuccessToSeq().Head);

    [Theory]
    [InlineData("air temp,n,opt,value\n\n5 C,3,sum,1", "g.csv:3: Column 'air temp' is '5 C', which is not a number")]
    [InlineData("air temp,n,opt,value\n1,0,sum,1", "g.csv:2: Column 'n' is '0', but it is log-scaled")]
    [InlineData("air temp,n,opt,value\n1,,sum,1", "g.csv:2: Column 'n' is empty")]
    [InlineData("air temp,n,opt,value\n1,3,sun,1", "Column 'opt' is 'sun', which is not one of its choices. Did you mean 'sum'?")]
    [InlineData("air temp,n,opt,value\n1,3,sum,broke", "For a failure, write failed")]
    [InlineData("air temp,n,opt,value\n1,3,sum,1,5", "g.csv:2: The row has more cells")]
    [InlineData("air temp;n;opt;value\n1;3;sum;1,000", "could be thousands")]
    [InlineData("air temp,n,opt,loss\n1,3,sum,1", "g.csv:1: No column is headed 'value'. Add it, or rename one of 'loss'.")]
    [InlineData("air temp,n,n,opt,value", "Two columns are headed 'n'")]
    [InlineData("1,3,sum,1", "No line has the headings")]
    [InlineData("", "No line has the headings")]
    public void A_mistake_is_named_with_its_line_and_column(string text, string expected) =>
        Assert.Contains(expected, Assert.Single(Read(text).FailToSeq()).ToString());

    [Theory]
    [InlineData("opt=-O2, n = 3,air temp=2.25", null)]
    [InlineData("opt=sum,n=3", "It lacks 'air temp'")]
    [InlineData("opt=sum,n=3,air temp=2,25", "Write it with a decimal point")]
    [InlineData("opt=sum,n=3,air tmp=2", "Did you mean 'air temp'?")]
    [InlineData("opt=sum,n=3,n=4,air temp=2", "'n' is there twice")]
    public void A_typed_point_names_each_parameter_once(string text, string? expected)
    {
        var complaints = new Complaints();
        var x = PointText.Read(text, List, complaints);
        var outcome = complaints.Or(() => x).Match(read => $"{read}", wrong => Assert.Single(wrong).Text);
        Assert.Contains(expected ?? "[2.25, 3, 0]", outcome);
    }

    [Theory]
    [InlineData("5", 5)]
    [InlineData("5.0", 5)]
    [InlineData("5,0", 5)]
    [InlineData("", null)]
    [InlineData("5.5", null)]
    [InlineData("1,83738E+09", null)]
    [InlineData("4294967296", null)]
    public void A_seed_is_read_or_else_named_in_a_notice(string cell, int? expected)
    {
        var notices = new List<string>();
        var text = $"air temp;n;opt;value;seed;seconds\n1;3;sum;1,5;{cell};0,25";
        var read = Assert.Single(GivenFile.Read(new("g.csv", text), List, notices.Add).SuccessToSeq().Head);
        Assert.Equal(expected, read.Seed is { } seed ? Placeholders.SeedOf(seed) : null);
        Assert.Equal(TimeSpan.FromSeconds(0.25), read.Duration);
        Assert.Equal(expected is null && cell != "", notices.Exists(one => one.Contains($"g.csv:2: The seed '{cell}'")));
    }

    [Fact]
    public void Past_the_limit_of_rows_none_is_examined()
    {
        var text = "air temp,n,opt,value\n" + string.Concat(Enumerable.Repeat("wrong,3,sum,1\n", Limits.Given + 1));
        Assert.Contains("more than 100,000 rows", Assert.Single(Read(text).FailToSeq()).Text);
    }

    private static LanguageExt.Validation<Complaint, Evaluation[]> Read(string text) =>
        GivenFile.Read(new("g.csv", text), List, _ => { });
}
