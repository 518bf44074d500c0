using System.Text.RegularExpressions;

namespace Spsa.Rx.Runner;

/// <summary>One --require: its limit, and the formula whose mean is held to that.</summary>
internal sealed partial record RequirementText(Requirement Requirement, Formula Output)
{
    /// <summary>How messages name it.</summary>
    public string Source => SourceOf(Requirement.Text);

    /// <summary>Whether both sides vary, so that the output is the left less the right.</summary>
    public bool IsDifference { get; private init; }

    /// <summary>The requirement, or null after a complaint. Its names are not checked yet.</summary>
    public static RequirementText? Read(string text, Complaints complaints)
    {
        var place = new Place(SourceOf(text));
        var formula = new Formula(LoneEquals().Replace(text, "=="));
        if (!formula.Check([.. formula.Variables.Select(name => name.Text)], _ => place, complaints))
        {
            return null;
        }

        if (formula.Term is not Term.Chain { Rest: [("<=" or ">=" or "<" or ">", _) link] } comparison)
        {
            complaints.Add(place, formula.Term is Term.Chain { Rest: [("==", _)] }
                ? "A measured mean is never exactly equal to a limit. Give a range, as one --require with >= and one with <=. "
                    + "For a linear equation in the parameters, use --constraint."
                : "It needs >= or <=, in quotes so that the shell leaves it alone, as in --require \"psnr >= 37\".");
            return null;
        }

        var (left, right) = (new Formula(comparison.First), new Formula(link.Operand));
        var isLess = link.Operator[0] == '<';
        var (output, limit, isUpper) = (left.Variables.Count, right.Variables.Count) switch
        {
            (_, 0) => (left, right.OfCount(0), isLess),
            (0, _) => (right, left.OfCount(0), !isLess),
            _ => (new Formula(new Term.Chain(left.Term, [("-", right.Term)])), 0, isLess),
        };
        if (output.Variables.Count == 0 || !double.IsFinite(limit))
        {
            complaints.Add(place, "It must hold a number that is read, or a parameter, to a finite limit, as in psnr >= 37.");
            return null;
        }

        var requirement = isUpper ? Requirement.AtMost("", limit) : Requirement.AtLeast("", limit);
        var bothVary = left.Variables.Count > 0 && right.Variables.Count > 0;
        return new(requirement with { Text = text }, output) { IsDifference = bothVary };
    }

    /// <summary>Complains of each name that is not among these.</summary>
    public void Check(ICollection<string> known, Complaints complaints) => Output.Check(known, _ => new(Source), complaints);

    private static string SourceOf(string text) => $"--require {Spelling.Quote(text)}";

    [GeneratedRegex("(?<![<>=!])=(?![<>=])")]
    private static partial Regex LoneEquals();
}
