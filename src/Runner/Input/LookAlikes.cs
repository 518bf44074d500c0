using System.Collections.Frozen;
using System.Text;

namespace Spsa.Rx.Runner;

/// <summary>Tells which names a reader would take for the same one.</summary>
/// <remarks>The tool runs without ICU, where <c>string.Normalize</c> changes nothing. So letters are decomposed here.</remarks>
internal static class LookAlikes
{
    // Each word is a letter, and then those whose canonical decomposition is that letter with accents.
    private const string Accented =
        "aàáâãäåāăąǎǟǡǻȁȃȧḁạảấầẩẫậắằẳẵặ bḃḅḇ cçćĉċčḉ dďḋḍḏḑḓ eèéêëēĕėęěȅȇȩḕḗḙḛḝẹẻẽếềểễệ fḟ gĝğġģǧǵḡ hĥȟḣḥḧḩḫẖ "
        + "iìíîïĩīĭįǐȉȋḭḯỉị jĵǰ kķǩḱḳḵ lĺļľḷḹḻḽ mḿṁṃ nñńņňǹṅṇṉṋ oòóôõöōŏőơǒǫǭȍȏȫȭȯȱṍṏṑṓọỏốồổỗộớờởỡợ pṕṗ rŕŗřȑȓṙṛṝṟ "
        + "sśŝşšșṡṣṥṧṩ tţťțṫṭṯṱẗ uùúûüũūŭůűųưǔǖǘǚǜȕȗṳṵṷṹṻụủứừửữự vṽṿ wŵẁẃẅẇẉẘ xẋẍ yýÿŷȳẏẙỳỵỷỹ zźżžẑẓẕ æǣǽ øǿ ſẛ ʒǯ "
        + "αά εέ ηή ιΐίϊ οό υΰϋύ ωώ аӑӓ гѓ еѐёӗ жӂӝ зӟ ийѝӣӥ кќ оӧ уўӯӱӳ чӵ ыӹ эӭ ії ѵѷ әӛ өӫ ";

    // Each of these follows its plain kana by one place, or by two.
    private const string VoicedKana = "がぎぐげござじずぜぞだぢづでどばびぶべぼゞガギグゲゴザジズゼゾダヂヅデドバビブベボヾ";
    private const string SemiVoicedKana = "ぱぴぷぺぽパピプペポ";

    private const int HangulVowels = 21;
    private const int HangulFinals = 28;

    private static readonly FrozenDictionary<char, char> Unaccented = Accented
        .Split(' ', StringSplitOptions.RemoveEmptyEntries)
        .SelectMany(word => word.Skip(1).Select(letter => KeyValuePair.Create(letter, word[0])))
        .ToFrozenDictionary();

    /// <summary>The same for names that differ only in case, accents, spaces, punctuation or how a number is written.</summary>
    public static string Key(string name)
    {
        const NumberStyles Plain = NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint;
        if (decimal.TryParse(name, Plain, CultureInfo.InvariantCulture, out var number))
        {
            return number.ToString("G29", CultureInfo.InvariantCulture);
        }

        var key = new StringBuilder(name.Length);
        for (var i = 0; i < name.Length; i++)
        {
            // 1-11 is not 11-1.
            var partsDigits = i > 0 && i + 1 < name.Length && char.IsDigit(name[i - 1]) && char.IsDigit(name[i + 1]);
            if (!IsOverlooked(name[i]))
            {
                AppendDecomposed(key, char.ToLowerInvariant(name[i]));
            }
            else if (partsDigits)
            {
                key.Append('-');
            }
        }

        return key.Length > 0 ? key.ToString() : name;
    }

    private static bool IsOverlooked(char letter) =>
        char.IsWhiteSpace(letter)
        || char.IsPunctuation(letter)
        || letter is >= '\u0300' and <= '\u036F'
        || char.GetUnicodeCategory(letter) == UnicodeCategory.Format;

    private static void AppendDecomposed(StringBuilder key, char letter) => _ = letter switch
    {
        < '\u0080' => key.Append(letter),
        'ß' => key.Append("ss"),
        'ς' => key.Append('σ'),
        >= '\uFF01' and <= '\uFF5E' => key.Append((char)(letter - '\uFF01' + '!')),
        >= '\uAC00' and <= '\uD7A3' => key.Append(Jamo(letter - '\uAC00')),
        _ when VoicedKana.Contains(letter) => key.Append((char)(letter - 1)).Append('\u3099'),
        _ when SemiVoicedKana.Contains(letter) => key.Append((char)(letter - 2)).Append('\u309A'),
        _ => key.Append(Unaccented.GetValueOrDefault(letter, letter)),
    };

    // A Hangul syllable's number is (initial·21 + vowel)·28 + final, where a final of 0 is none.
    private static string Jamo(int syllable)
    {
        var (open, final) = Math.DivRem(syllable, HangulFinals);
        var (initial, vowel) = Math.DivRem(open, HangulVowels);
        var start = $"{(char)('\u1100' + initial)}{(char)('\u1161' + vowel)}";
        return final == 0 ? start : $"{start}{(char)('\u11A7' + final)}";
    }
}
