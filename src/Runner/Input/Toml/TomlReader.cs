using LanguageExt;
using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace Spsa.Rx.Runner;

/// <summary>Reads TOML through Tomlyn's syntax tree, because its object model drops positions and ignores unknown keys.</summary>
internal sealed class TomlReader(string source, ITomlHints hints, Complaints complaints)
{
    public static Validation<Complaint, TomlTable> Read(TextFile file, ITomlHints hints)
    {
        var complaints = new Complaints();
        var root = new TomlTable(new(file.Name, 1, 1));
        try
        {
            var options = new TomlSerializerOptions { MaxDepth = Limits.TomlNesting };
            var document = SyntaxParser.Parse(file.Text, options, file.Name, validate: false);
            new TomlReader(file.Name, hints, complaints).Fill(root, document);
        }
        catch (TomlException error)
        {
            complaints.Add(new(file.Name, error.Line ?? 1, error.Column ?? 1), NotToml(error.Message));
        }

        return complaints.Or(() => root);
    }

    private static string NotToml(string cause) =>
        $"This is not valid TOML: {(cause.Length > 200 ? cause[..200] : cause).TrimEnd('.')}. "
        + "Write key = value, with numbers like 0.5, and text and formulas in \"straight quotes\".";

    private static string Name(BareKeyOrStringValueSyntax? key) =>
        (key is BareKeySyntax bare ? bare.Key?.Text : (key as StringValueSyntax)?.Value) ?? "";

    private void Fill(TomlTable root, DocumentSyntax document)
    {
        // One slip makes the parser stumble several times on its line. The first says the most.
        foreach (var error in document.Diagnostics.DistinctBy(error => error.Span.Start.Line))
        {
            complaints.Add(At(error.Span), NotToml(error.Message));
        }

        if (complaints.Count > 0)
        {
            return;
        }

        Fill(root, document.KeyValues);
        foreach (var section in document.Tables)
        {
            var (parent, key) = Descend(root, section.Name!);
            var table = new TomlTable(At(section.Name!.Span));
            switch (section is TableArraySyntax, parent.Entries.GetValueOrDefault(key)?.Value)
            {
                case (true, TomlList list):
                    list.Items.Add(table);
                    break;
                case (false, TomlTable begun):
                    table = begun;
                    break;
                case var (isArray, _):
                    Set<TomlValue>(parent, key, table.Place, isArray ? new TomlList(table.Place, [table]) : table);
                    break;
            }

            Fill(table, section.Items);
        }
    }

    private TomlTable Fill(TomlTable table, IEnumerable<KeyValueSyntax> pairs)
    {
        foreach (var pair in pairs)
        {
            var (parent, key) = Descend(table, pair.Key!);
            Set(parent, key, At(pair.Key!.Span), Value(pair.Value!));
        }

        return table;
    }

    // Follows a dotted key to the table that holds its last part.
    private (TomlTable Parent, string Key) Descend(TomlTable table, KeySyntax key)
    {
        string[] parts = [Name(key.Key), .. key.DotKeys.Select(part => Name(part.Key))];
        if (parts.Length > Limits.TomlNesting)
        {
            complaints.Add(At(key.Span), $"The key has more than {Limits.TomlNesting} parts. No setting lies so deep.");
            return (new(table.Place), "");
        }

        foreach (var part in parts[..^1])
        {
            table = table.Entries.GetValueOrDefault(part)?.Value switch
            {
                TomlTable inner => inner,
                TomlList { Items: [.., TomlTable last] } => last,
                _ => Set(table, part, At(key.Span), new TomlTable(At(key.Span))),
            };
        }

        return (table, parts[^1]);
    }

    private T Set<T>(TomlTable table, string key, Place place, T value)
        where T : TomlValue
    {
        if (!table.Entries.TryAdd(key, new(place, value)))
        {
            complaints.Add(place, $"{Spelling.Quote(key)} is already set on line {table.Entries[key].KeyPlace.Line}. "
                + (hints.Repeated(key) ?? "Remove one of the two."));
        }

        return value;
    }

    private TomlValue Value(ValueSyntax value) => value switch
    {
        IntegerValueSyntax whole => new TomlNumber(At(value.Span), whole.Value, whole.Value),
        FloatValueSyntax real => new TomlNumber(At(value.Span), real.Value, Numbers.Whole(real.Value)),
        StringValueSyntax text => new TomlText(At(value.Span), text.Value ?? "", text.Token?.Text ?? ""),
        BooleanValueSyntax flag => new TomlFlag(At(value.Span), flag.Value),
        ArraySyntax array => new TomlList(At(value.Span), [.. array.Items.Select(item => Value(item.Value!))]),
        InlineTableSyntax table => Fill(new(At(value.Span)), table.Items.Select(item => item.KeyValue!)),
        _ => new TomlDate(At(value.Span)),
    };

    private Place At(SourceSpan span) => new(source, Math.Max(1, span.Start.Line + 1), Math.Max(1, span.Start.Column + 1));
}
