using System.Text.RegularExpressions;
using Parlot;
using Parlot.Fluent;

namespace Spsa.Rx.Runner;

/// <summary>The syntax of formulas. It never backtracks over an operand, so parsing time follows the length.</summary>
internal static partial class FormulaGrammar
{
    private const string OperandWanted = "A number, a name or ( should come here.";

    private const string EndWanted =
        "An operator or the end should come here. Write products with *, decimals with a point, and one comparison at a time.";

    private static readonly Parser<Term> Grammar = Build();

    /// <summary>The term, or a <see cref="ParseException"/> with the offset of the mistake.</summary>
    public static Term Parse(string text) => Grammar.Parse(new DepthContext(text))!;

    private static Parser<Term> Build()
    {
        var (expression, signed) = (Deferred<Term>(), Deferred<Term>());
        var close = Expect(Terms.Char(')'), "A closing ) or an operator should come here. Write products with *, as in 2*x.");
        var number = Terms.Scan(NumberLength, "0123456789.")
            .Then<Term>(digits => new Term.Constant(double.Parse(digits.Span, NumberStyles.Float, CultureInfo.InvariantCulture)));
        var name = Terms.Identifier(char.IsLetter, ContinuesName).Then(span => new Term.Name(span.ToString(), span.Offset));
        var arguments = Terms.Char('(').SkipAnd(expression).And(ZeroOrMany(Terms.Char(',').SkipAnd(expression))).AndSkip(close);
        var nameOrCall = name.And(ZeroOrOne(arguments))
            .Then<Term>(found => found.Item2 is [var (first, rest)] ? new Term.Call(found.Item1, [first, .. rest]) : found.Item1);
        var atom = Expect(OneOf(number, nameOrCall, Terms.Char('(').SkipAnd(expression).AndSkip(close)), OperandWanted);

        // The exponent is itself signed, which makes 2^-x legal and ^ group to the right. The sign binds less than ^.
        var power = Chain(atom, signed, ["^", "**"], most: 1);
        signed.Parser = new DepthLimitedParser(OneOf(
            Terms.Char('-').SkipAnd(signed).Then<Term>(operand => new Term.Negation(operand)),
            Terms.Char('+').SkipAnd(signed),
            power));
        var product = Chain(signed, signed, ["*", "/"]);
        var sum = Chain(product, product, ["+", "-"]);
        expression.Parser = Chain(sum, sum, ["<=", ">=", "==", "!=", "<", ">"], most: 1);
        return expression.AndSkip(Expect(Eof(), EndWanted));
    }

    private static bool ContinuesName(char letter) =>
        char.IsLetterOrDigit(letter) || char.GetUnicodeCategory(letter) == UnicodeCategory.NonSpacingMark;

    private static Parser<Term> Chain(Parser<Term> first, Parser<Term> operand, string[] operators, int most = int.MaxValue)
    {
        var link = OneOf(Array.ConvertAll(operators, symbol => Terms.Text(symbol))).And(operand);
        return first.And(most == 1 ? ZeroOrOne(link) : ZeroOrMany(link))
            .Then(found => found.Item2.Count == 0 ? found.Item1 : new Term.Chain(found.Item1, found.Item2));
    }

    private static Parser<T> Expect<T>(Parser<T> parser, string complaint) => SkipWhiteSpace(parser.ElseError(complaint));

    private static int NumberLength(ReadOnlySpan<char> text)
    {
        var matches = Number().EnumerateMatches(text);
        return matches.MoveNext() ? matches.Current.Length : 0;
    }

    [GeneratedRegex(@"^([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")]
    private static partial Regex Number();

    private sealed class DepthContext(string text) : ParseContext(new Scanner(text))
    {
        public int Depth { get; set; }
    }

    // Every path of recursion passes through here, so this one count bounds the stack.
    private sealed class DepthLimitedParser(Parser<Term> inner) : Parser<Term>
    {
        public override bool Parse(ParseContext context, ref ParseResult<Term> result)
        {
            var nesting = (DepthContext)context;
            if (nesting.Depth++ > Limits.FormulaNesting)
            {
                throw new ParseException(
                    $"The formula is nested more than {Limits.FormulaNesting} deep. Flatten it.",
                    context.Scanner.Cursor.Position);
            }

            var parsed = inner.Parse(context, ref result);
            nesting.Depth--;
            return parsed;
        }
    }
}
