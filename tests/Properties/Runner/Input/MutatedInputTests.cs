using System.Text;
using Spsa.Rx.Runner;

namespace Spsa.Rx.Tests;

/// <summary>Each reader is fed damaged copies of a good file. It must give a result that works, or placed complaints.</summary>
public sealed class MutatedInputTests : IDisposable
{
    private const int Cases = 600;

    private static readonly string[] Pieces =
    [
        "", " ", "\n", "\r", "\t", "\0", "\"", "'", "\"\"\"", "\\", "\\ud800", "\\u0000", ",", ";", ".", "=", "#",
        "(", ")", "[", "]", "[[", "{", "}", "[]", "{}", "\"\"", "-", "^", "*", "é", "\uFEFF", "😀",
        "0", "-1", "1", "0.5", "1e308", "1e999", "1e-320", "2147483648", "9223372036854775807", "-9223372036854775808",
        "nan", "inf", "null", "true", "2026-01-01", "n", "if", "sep=",
    ];

    private static readonly string[] Scenarios =
        ["scenario.toml", "scenario.toml", "generated.toml", "silent.toml", "averaging.toml"];

    private readonly string path = Path.GetTempFileName();

    public void Dispose() => File.Delete(path);

    [Property(MaxTest = Cases)]
    public void A_formula(DoNotSize<long>[] edits) => Promptly(() =>
    {
        var damaged = Mutate("if(x <= 5e1, -x^2 ** .5, max(y, 1, pi) / (abs(x) + 1))"u8, edits);
        var formula = new Formula(Encoding.UTF8.GetString(damaged));
        var complaints = new Complaints();
        if (formula.Check(["x", "y"], offset => new("f", 1, offset + 1), complaints))
        {
            formula.Compile(name => name == "x" ? 0 : 1)([1, 2]);
        }

        AssertClear(complaints.Or(() => 0));
    });

    [Property(MaxTest = 2 * Cases)]
    public void A_scenario(DoNotSize<long>[] edits, byte which) => Promptly(() =>
    {
        var read = Damaged(Scenarios[which % Scenarios.Length], edits).Bind(ScenarioFile.Read);
        AssertClear(read);
        var cells = read.SuccessToSeq().Map(file => file.Cell(which % file.Sweep.Count));
        foreach (var scenario in cells.Filter(cell => cell.Agents.Count < 20))
        {
            var shortened = scenario with { Steps = Math.Min(5, scenario.Steps) };
            var outcome = RunRecorder.Record(shortened, 0, traced: true, _ => { }, default);
            Assert.Equal(scenario.Variables.Count(), outcome.Final.Length);
        }
    });

    [Property(MaxTest = Cases)]
    public void A_parameter_file(DoNotSize<long>[] edits) => Promptly(() =>
    {
        var read = Damaged("parameters.csv", edits).Bind(file => ParameterFile.Read(file, _ => { }));
        AssertClear(read);
        foreach (var list in read.SuccessToSeq())
        {
            var result = Optimize.Minimize(x => x[0], list.Start, new() { Budget = 30, Parameters = list.Parameters });
            Assert.True(result.X.IsFinite);
        }
    });

    [Property(MaxTest = Cases)]
    public void A_journal(DoNotSize<long>[] edits) => Promptly(() =>
    {
        var bytes = Mutate(File.ReadAllBytes(ReleaseTests.Fixture("journal.jsonl")), edits);
        File.WriteAllBytes(path, bytes);
        try
        {
            using var run = ReleaseTests.OpenJournal(path);
            Assert.True(run.Answer.X.IsFinite);
        }
        catch (JournalException refusal)
        {
            Assert.StartsWith(path, refusal.Message);
            Assert.Equal(bytes, File.ReadAllBytes(path));
        }
    });

    [Property(MaxTest = Cases)]
    public void A_file_of_choices_and_its_table_of_measurements(DoNotSize<long>[] edits, bool ofTable) => Promptly(() =>
    {
        TextFile Text(ReadOnlySpan<byte> good, bool damaged) =>
            new("f", Encoding.UTF8.GetString(damaged ? Mutate(good, edits) : good));
        var parameters = Text("name,start,type,choices,multiple_of\nc,a,choice,a b,\nf,true,bool,,\nn,4,logint,,2\n"u8, !ofTable);
        var table = Text("c,f,n,value,seed,seconds\na,false,3,0.5,7,1.5\nb,TRUE,8,,7,2\n"u8, ofTable);
        var read =
            from list in ParameterFile.Read(parameters, _ => { })
            from given in GivenFile.Read(table, list, _ => { })
            select new OptimizeOptions { Budget = 1, Parameters = list.Parameters, Given = given }.Validate(list.Start);
        AssertClear(read);
        Assert.All(read.SuccessToSeq(), options => Assert.Empty(options.FailToSeq()));
    });

    // The wait is far beyond any real case, and is only there to turn a hang into a failure.
    private static void Promptly(Action read)
    {
        var reading = Task.Factory.StartNew(read, TaskCreationOptions.LongRunning);
        Assert.True(reading.Wait(TimeSpan.FromMinutes(1)), "The reader hangs.");
    }

    private static void AssertClear<T>(LanguageExt.Validation<Complaint, T> read) => Assert.All(
        read.FailToSeq(),
        complaint => Assert.True(complaint.Place.Source.Length > 0 && complaint.Text.Length > 10, $"{complaint}"));

    private static LanguageExt.Validation<Complaint, TextFile> Damaged(string name, DoNotSize<long>[] edits) =>
        TextFile.Decode(name, Mutate(File.ReadAllBytes(ReleaseTests.Fixture(name)), edits), _ => { });

    // Small edits, and often of a whole word, so that most cases get past the syntax to the checks behind it.
    private static byte[] Mutate(ReadOnlySpan<byte> good, DoNotSize<long>[] edits) =>
        edits.Take(1 + (edits.Length % 3)).Aggregate(good.ToArray(), Edit);

    private static byte[] Edit(byte[] bytes, DoNotSize<long> edit)
    {
        var random = new Seed(edit.Item).ToRandom();
        static bool InWord(byte letter) => char.IsAsciiLetterOrDigit((char)letter) || letter == '.';
        var (at, other) = (random.Next(bytes.Length + 1), random.Next(bytes.Length + 1));
        var (before, after) = (bytes[..at], bytes[at..]);
        var piece = Encoding.UTF8.GetBytes(Pieces[random.Next(Pieces.Length)]);
        var wordStart = Array.FindLastIndex(before, letter => !InWord(letter)) + 1;
        return random.Next(8) switch
        {
            0 => [.. before, .. piece, .. after],
            1 => [.. before, (byte)random.Next(256), .. after.Skip(1)],
            2 => [.. before, .. after.Skip(random.Next(40))],
            3 => [.. before, .. bytes.Skip(other).Take(random.Next(80)), .. after],
            4 => [.. before.Take(Array.LastIndexOf(before, (byte)'\n')), .. after.SkipWhile(letter => letter != '\n')],
            _ => [.. before.Take(wordStart), .. piece, .. after.SkipWhile(InWord)],
        };
    }
}
