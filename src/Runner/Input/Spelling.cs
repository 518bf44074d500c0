using System.Text.RegularExpressions;

namespace Spsa.Rx.Runner;

/// <summary>Suggests what a mistyped name was meant to be.</summary>
internal static partial class Spelling
{
    private const int LongestQuoted = 60;
    private const int MostCompared = 2000;
    private const int MostListed = 20;

    /// <summary>A user's text for a message, cut short if it is long.</summary>
    public static string Quote(string text)
    {
        var safe = WithoutSecrets(text);
        return safe.Length > LongestQuoted ? $"'{safe[..LongestQuoted]}...'" : $"'{safe}'";
    }

    /// <summary>Text without the password or token of any URL in it. A misplaced URL is easily echoed in a complaint.</summary>
    public static string WithoutSecrets(string text) => Credentials().Replace(text, "$1***@");

    /// <summary>A sentence that names the nearest known word, or else lists them.</summary>
    public static string Suggest(string typed, IEnumerable<string> known)
    {
        var words = known.Where(word => word.Length > 0).Take(MostCompared).ToList();
        if (words.Find(word => DifferInStoredAccents(word, typed)) is { } twin)
        {
            return $"It looks like {Quote(twin)}, but only one of the two stores its accents as separate characters. "
                + "Copy one over the other.";
        }

        var nearest = words
            .Where(word => typed.Length <= LongestQuoted && word.Length <= LongestQuoted)
            .Select(word => (Word: word, Distance: Distance(typed.ToUpperInvariant(), word.ToUpperInvariant())))
            .Where(near => near.Distance <= (typed.Length + 1) / 3 || (near.Distance == 1 && typed.Length > 1))
            .OrderBy(near => near.Distance)
            .Select(near => near.Word)
            .FirstOrDefault();
        if (nearest is not null)
        {
            return $"Did you mean {Quote(nearest)}?";
        }

        var more = words.Count > MostListed ? ", ..." : "";
        return words.Count == 0 ? "Remove it." : $"Choose from: {string.Join(", ", words.Take(MostListed))}{more}.";
    }

    [GeneratedRegex(@"(://|:)\S+@", RegexOptions.NonBacktracking)]
    private static partial Regex Credentials();

    [GeneratedRegex(@".\p{Mn}+|[^\x00-\x7F]")]
    private static partial Regex Accented();

    private static bool DifferInStoredAccents(string a, string b) =>
        Accented().Replace(a, "?") == Accented().Replace(b, "?") && HasMarks(a) != HasMarks(b);

    private static bool HasMarks(string word) =>
        word.Any(letter => char.GetUnicodeCategory(letter) == UnicodeCategory.NonSpacingMark);

    // Edit distance, in which swapping two neighbours counts as one slip.
    private static int Distance(string a, string b)
    {
        var cost = new int[a.Length + 1, b.Length + 1];
        for (var i = 0; i <= a.Length; i++)
        {
            for (var j = 0; j <= b.Length; j++)
            {
                if (i == 0 || j == 0)
                {
                    cost[i, j] = i + j;
                    continue;
                }

                var addedOrDropped = Math.Min(cost[i - 1, j], cost[i, j - 1]) + 1;
                var keptOrReplaced = cost[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1);
                cost[i, j] = Math.Min(addedOrDropped, keptOrReplaced);
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    cost[i, j] = Math.Min(cost[i, j], cost[i - 2, j - 2] + 1);
                }
            }
        }

        return cost[a.Length, b.Length];
    }
}
