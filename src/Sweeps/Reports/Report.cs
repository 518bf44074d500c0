using System.Collections.Immutable;
using System.Net;
using System.Text;

namespace Spsa.Rx.Sweeps;

/// <summary>One HTML page that needs no network and runs no script. All text passes through one escape.</summary>
internal sealed class Report
{
    public const string FileName = "report.html";
    public const int Wide = 760;

    private const int Narrow = 380;

    // A number must not break at the minus of its exponent.
    private const int ShortCell = 24;

    private const string Style =
        "body { font: 16px/1.5 system-ui, sans-serif; color: #1b1b1b; background: #fff; "
        + "max-width: 60rem; margin: 0 auto; padding: 1rem; overflow-wrap: break-word; }\n"
        + """
        h2 { margin-top: 2.5rem; border-bottom: 1px solid #ddd; }
        h3 { margin-bottom: 0; }
        figure { margin: 0 0 1.5rem; }
        img { width: 100%; max-width: 760px; }
        figcaption { color: #555; font-size: 0.9rem; }
        .table { overflow-x: auto; }
        table { border-collapse: collapse; font-size: 0.9rem; font-variant-numeric: tabular-nums; }
        th, td { padding: 0.3rem 0.7rem; border-bottom: 1px solid #e4e4e4; text-align: left; vertical-align: top; }
        td.short { white-space: nowrap; }
        .drawn td { vertical-align: middle; }
        .drawn svg { display: block; background: #f6f6f6; }
        .warning { background: #fff3e0; border-left: 4px solid #d55e00; padding: 0.5rem 0.8rem; }
        summary { cursor: pointer; font-weight: 600; padding: 0.3rem 0; }
        pre { overflow-x: auto; background: #f6f6f6; padding: 0.8rem; font-size: 0.85rem; }
        """;

    private readonly string title;
    private readonly ImmutableList<string> parts;
    private readonly string reload;

    public Report(string title)
        : this(title, [], "")
    {
    }

    private Report(string title, ImmutableList<string> parts, string reload)
    {
        this.title = title;
        this.parts = parts;
        this.reload = reload;
    }

    /// <summary>The same page, which a browser reads again and again.</summary>
    public Report Reloading(TimeSpan every) =>
        new(title, parts, $"<meta http-equiv=\"refresh\" content=\"{every.TotalSeconds}\">");

    public Report Heading(string text) => With($"<h2>{Escape(text)}</h2>");

    public Report Paragraph(string text) => With($"<p>{Escape(text)}</p>");

    public Report Warnings(IEnumerable<string> texts) =>
        With(string.Concat(texts.Select(text => $"<p class=\"warning\">{Escape(text)}</p>")));

    public Report Listing(string text) => With($"<pre>{Escape(text)}</pre>");

    public Report Table(TextTable grid)
    {
        var rows = grid.Rows.Select(row => Row("td", row));
        return With($"<div class=\"table\"><table>{Row("th", grid.Headings)}{string.Concat(rows)}</table></div>");
    }

    /// <summary>A table with a small drawing for each row, after its first cell.</summary>
    public Report Table(TextTable grid, (string Heading, Func<int, Sparkline> OfRow) drawings)
    {
        static string Spliced(string tag, IReadOnlyList<string> cells, string html) =>
            $"<tr>{Cells(tag, cells.Take(1))}<{tag}>{html}</{tag}>{Cells(tag, cells.Skip(1))}</tr>\n";
        var headings = Spliced("th", grid.Headings, Escape(drawings.Heading));
        var rows = grid.Rows.Select((row, i) => Spliced("td", row, drawings.OfRow(i).Svg()));
        return With($"<div class=\"table\"><table class=\"drawn\">{headings}{string.Concat(rows)}</table></div>");
    }

    // Each SVG is an image of its own, because they all use the same ids. A phone gets a narrower drawing, not smaller letters.
    public Report Figures(params IEnumerable<Figure> figures) => With(string.Concat(figures.Select(figure =>
        $"<h3>{Escape(figure.Title)}</h3><figure><picture>"
        + $"<source media=\"(max-width: 560px)\" srcset=\"{Image(figure, Narrow)}\">"
        + $"<img alt=\"{Escape(figure.Title)}\" src=\"{Image(figure, Wide)}\">"
        + $"</picture><figcaption>{Escape(figure.Caption)}</figcaption></figure>")));

    public Report Folded(string summary, bool open, Func<Report, Report> inside) =>
        inside(With($"<details{(open ? " open" : "")}><summary>{Escape(summary)}</summary>")).With("</details>");

    public string ToHtml() => $"""
        <!doctype html>
        <html lang="en">
        <head>
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <link rel="icon" href="data:,">{reload}
        <title>{Escape(title)}</title>
        <style>{Style}</style>
        </head>
        <body>
        <h1>{Escape(title)}</h1>
        {string.Join('\n', parts)}
        </body>
        </html>
        """;

    private static string Escape(string text) => WebUtility.HtmlEncode(text);

    private static string Row(string tag, IEnumerable<string> cells) => $"<tr>{Cells(tag, cells)}</tr>\n";

    private static string Cells(string tag, IEnumerable<string> cells) => string.Concat(cells.Select(cell => Cell(tag, cell)));

    private static string Cell(string tag, string text) =>
        $"<{tag}{(text.Length <= ShortCell ? " class=\"short\"" : "")}>{Escape(text)}</{tag}>";

    private static string Image(Figure figure, int width) =>
        $"data:image/svg+xml;base64,{Convert.ToBase64String(Encoding.UTF8.GetBytes(Plots.Svg(figure, width)))}";

    private Report With(string html) => new(title, parts.Add(html), reload);
}
