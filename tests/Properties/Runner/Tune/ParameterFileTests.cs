using Spsa.Rx.Runner;

namespace Spsa.Rx.Tests;

public class ParameterFileTests
{
    internal const string Good = "name,start,min,max,type,scale\ndébit max,1.25,-0.5,,real,0.125\nn,3,1,9,int,\n";

    [Theory]
    [InlineData("name;start;min;max;type;scale\ndébit max;1,250;-0,5;;real;0,125\nn;3;1;9;int;")]
    [InlineData("Pump, trial 2\n\nTYPE\t Start \tnote\tName\tMIN\tmax\tscale\n"
        + "\t1.25\ta, b\tdébit max\t−0.5\tinf\t1.25E-01\n\t\t\t\nInt\t3\t\tn\t1\t9\n\n")]
    [InlineData("sep=,\n\"name\",\"start\",\"min\",\"max\",\"type\",\"scale\",\n"
        + "\"débit max\", \"1,25\",\"-0,5\",,,\"0,125\",\nn,3.0,1,9,integer")]
    [InlineData("name,start,min,max,type,scale,note\n"
        + "débit max,1.25,-0.5,,real,0.125,\"5\"\" pipe,\nnew\"\nn,3,1,9,int,,the \"old\" one")]
    [InlineData("name,start,Lower,Upper,type,scale\ndébit max,1.25,-0.5,,float,0.125\nn,3,1,9,int,")]
    public void However_it_was_saved_it_gives_the_same_parameters(string text)
    {
        var (clean, saved) = (Read(Good).SuccessToSeq().Head, Read(text).SuccessToSeq().Head);
        Assert.Equal(new Parameter("débit max") { Min = -0.5, Scale = 0.125 }, clean.Parameters[0]);
        Assert.Equal(clean.Parameters, saved.Parameters);
        Assert.Equal(Vec.Of(1.25, 3), saved.Start);
    }

    [Theory]
    [InlineData("name;start\nx;1,000", "p.csv:2: start is '1,000', which could be thousands or a decimal. Write 1000 or 1.0000.")]
    [InlineData("name;start\nx;1.000\ny;0,5", "p.csv:2: start is '1.000', which could be thousands")]
    [InlineData("name,start\nx,\"1,000\"", "could be thousands")]
    [InlineData("name,start\nx,0,5", "p.csv:2: The row has more cells than the header")]
    [InlineData("name,start,min\nx,1,000", "its comma split in two")]
    [InlineData("title\nname,start\n\nx,5 kg", "p.csv:4: start is '5 kg', which is not a number")]
    [InlineData("name,start\nx,1\nx,2", "p.csv:3: The name 'x' is taken")]
    [InlineData("name,start,note\nx,1,5\" pipe\ny,2,", "p.csv:2: A quote")]
    [InlineData("name,start,note\nx,1,5\" pipe\ny,2,\nz,3,6\" pipe", "p.csv:2: A quote")]
    [InlineData("name,start,max\nx,2,1", "outside its bounds")]
    [InlineData("name,start,type\nx,2,lgo", "Did you mean 'log'?")]
    [InlineData("name,value\nx,2", "No line has the headings")]
    [InlineData("name,start", "There are 0 parameters")]
    [InlineData("name,start,min,low\nx,2,0,0", "p.csv:1: Two columns are headed 'min'")]
    [InlineData("name,start,type\nx,a,choice", "p.csv:2: A choice needs its labels")]
    [InlineData("name,start,type,choices\nx,c,choice,a b", "start is 'c', which is not one of its choices. Choose from: a, b.")]
    [InlineData("name,start,type,choices\nx,a,choice,a b a", "has a choice twice")]
    [InlineData("name;start;type;choices\nx;b;choice;a, b", "by spaces alone")]
    [InlineData("name,start,type,max\nx,true,bool,1", "A bool has no max")]
    [InlineData("name,start,choices\nx,a,a b", "give the type choice")]
    [InlineData("name,start,multiple_of\nx,1,0.5 kg", "multiple_of is '0.5 kg'")]
    [InlineData("name,start,multiple_of\nx,1,0.3", "no multiple of 0.3")]
    [InlineData("name,start,type,choices\nx,a,choice,a b\nn,2,int,2 4", "p.csv:3: Only a choice has choices")]
    public void A_mistake_is_named_with_its_line_and_cure(string text, string expected) =>
        Assert.Contains(expected, Assert.Single(Read(text).FailToSeq()).ToString());

    [Fact]
    public void Choices_log_integers_and_multiples_are_read_as_a_spreadsheet_saves_them()
    {
        var text = "name;start;type;choices;multiple_of;step\n"
            + "c;0.1;choice;0.10  b;;\nf;TRUE;bool;;;\nn;8;logint;;;3\nt;1,250;;;0,25;";
        var list = Read(text).SuccessToSeq().Head;
        Parameter[] expected =
        [
            Parameter.Choice("c", "0.10", "b"),
            Parameter.Bool("f"),
            new("n") { Type = ParameterType.LogWhole },
            new("t") { MultipleOf = 0.25 },
        ];
        Assert.Equal(expected, list.Parameters);
        Assert.Equal(Vec.Of(0, 1, 8, 1.25), list.Start);
    }

    [Fact]
    public void Notes_under_the_headings_choices_and_multiple_of_are_ignored_with_a_notice()
    {
        var notices = new List<string>();
        var text = "name,start,choices,multiple_of\nx,1,1 2 4,the batch";
        var list = ParameterFile.Read(new("p.csv", text), notices.Add).SuccessToSeq().Head;
        Assert.Equal((new Parameter("x"), 2), (Assert.Single(list.Parameters), notices.Count));
    }

    [Fact]
    public void A_closing_total_gets_a_notice()
    {
        var notices = new List<string>();
        var list = ParameterFile.Read(new("p.csv", "name,start\na,1\nb,2\nTotal:,3\n,"), notices.Add).SuccessToSeq().Head;
        Assert.Equal(3, list.Names.Count);
        Assert.StartsWith("p.csv:4: The last row, 'Total:'", Assert.Single(notices));
    }

    internal static LanguageExt.Validation<Complaint, ParameterList> Read(string text) =>
        ParameterFile.Read(new("p.csv", text), _ => { });
}
