using System.Collections.Concurrent;
using Parlot;

namespace Spsa.Rx.Runner;

/// <summary>A user's formula: what it names, what is wrong with it, and its value as a compiled function.</summary>
internal sealed class Formula
{
    private readonly Term term;
    private readonly List<(int Offset, string Text)> mistakes = [];
    private readonly ConcurrentDictionary<string, Func<Vec, double>> compiled = new();
    private readonly ConcurrentDictionary<string, Func<Vec, Vec, long, double>> compiledWithRows = new();
    private readonly ConcurrentDictionary<string, RowLoss> losses = new();
    private readonly Lazy<Func<long, double>> ofCount;

    public Formula(string text)
        : this(Parse(text, out var mistake)) => mistakes.InsertRange(0, mistake);

    /// <summary>A part of another formula, or something made of its parts.</summary>
    public Formula(Term term)
    {
        this.term = term;
        ofCount = new(() => FormulaCompiler.OfCount(term));
        mistakes.AddRange(term.Parts().OfType<Term.Call>()
            .Select(call => (call.Function.Offset, Text: FormulaCompiler.MistakeIn(call)))
            .Where(mistake => mistake.Text.Length > 0)
            .Take(Limits.ComplaintsShown));
        var names = term.Parts().OfType<Term.Name>().Where(name => name.Text != FormulaCompiler.Pi);
        Variables = [.. names.DistinctBy(name => name.Text)];
    }

    public Term Term => term;

    /// <summary>The first mention of each variable.</summary>
    public IReadOnlyList<Term.Name> Variables { get; }

    /// <summary>The formula as a function of n, which must be its only variable.</summary>
    public Func<long, double> OfCount => ofCount.Value;

    /// <summary>Complains of every mistake and unknown variable, and says whether there were none.</summary>
    public bool Check(ICollection<string> known, Func<int, Place> placeOf, Complaints complaints)
    {
        var unknown = Variables.Where(name => !known.Contains(name.Text)).Select(name =>
            (name.Offset, Text: $"{Spelling.Quote(name.Text)} is not a variable. {Spelling.Suggest(name.Text, known)}"));
        var clean = true;
        foreach (var (offset, text) in mistakes.Concat(unknown))
        {
            complaints.Add(placeOf(offset), text);
            clean = false;
            if (complaints.Overflowing)
            {
                break;
            }
        }

        return clean;
    }

    /// <summary>The formula as a function of a vector, with each variable where <paramref name="indexOf"/> says.</summary>
    public Func<Vec, double> Compile(Func<string, int> indexOf)
    {
        var indices = Variables.ToDictionary(name => name.Text, name => indexOf(name.Text));
        return compiled.GetOrAdd(string.Join(',', indices.Values), _ => FormulaCompiler.OfVector(term, indices));
    }

    /// <summary>The formula as a function of a vector, a row with these columns, and the time.</summary>
    public Func<Vec, Vec, long, double> Compile(Func<string, int?> indexOf, IReadOnlyList<string> columns) =>
        compiledWithRows.GetOrAdd(Layout(indexOf, columns), _ => FormulaCompiler.OfRow(term, indexOf, columns));

    /// <summary>The same function, for its mean over many rows.</summary>
    public RowLoss CompileLoss(Func<string, int?> indexOf, IReadOnlyList<string> columns) =>
        losses.GetOrAdd(Layout(indexOf, columns), _ => new(term, indexOf, columns));

    private static Term Parse(string text, out (int Offset, string Text)[] mistakes)
    {
        try
        {
            mistakes = [];
            return text.Length <= Limits.FormulaLength
                ? FormulaGrammar.Parse(text)
                : throw new ParseException(
                    $"The formula is longer than {Limits.FormulaLength:N0} characters. Shorten it.", default);
        }
        catch (ParseException error)
        {
            mistakes = [(error.Position.Offset, error.Message)];
            return new Term.Constant(double.NaN);
        }
    }

    private string Layout(Func<string, int?> indexOf, IReadOnlyList<string> columns) =>
        string.Join(',', [.. Variables.Select(name => $"{indexOf(name.Text)}"), .. columns]);
}
