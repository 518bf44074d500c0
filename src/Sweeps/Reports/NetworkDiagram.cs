using System.Net;
using OxyPlot;

namespace Spsa.Rx.Sweeps;

/// <summary>Agents round a circle, and an arrow for each link in the colour of its delivery.</summary>
internal sealed record NetworkDiagram(
    string Title,
    string Caption,
    IReadOnlyList<(string Name, bool Live)> Agents,
    IReadOnlyList<(Link Link, double Delivery)> Links) : Figure(Title, Caption)
{
    private const int Side = 640;
    private const int Height = Side + 30;
    private const int Radius = 230;
    private const int LongestName = 12;
    private const int WidestBend = 14;

    // Up to so many links, each also bears its number.
    private const int Labelled = 24;

    // Above so many, they are drawn thin.
    private const int Crowded = 100;

    private static readonly IList<OxyColor> Colours = [.. OxyPalettes.Viridis(120).Colors.Take(101).Reverse()];

    public string Svg() =>
        $"<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"{-Side / 2} {-Side / 2} {Side} {Height}\" "
        + $"width=\"{Side}\" height=\"{Height}\" font-family=\"Arial, Helvetica, sans-serif\" font-size=\"13\">"
        + string.Concat(Links.Select(one => Arrow(one.Link, one.Delivery)))
        + string.Concat(Agents.Select(Dot))
        + string.Concat(Enumerable.Range(0, 5).Select(LegendEntry))
        + "</svg>";

    private static string LegendEntry(int quarters)
    {
        var left = (90 * quarters) - 220;
        return $"<path d=\"M{left} 332h28\" stroke=\"{Colour(quarters / 4.0)}\" stroke-width=\"5\"/>"
            + $"<text x=\"{left + 34}\" y=\"337\">{25 * quarters}%</text>";
    }

    private static string Colour(double share)
    {
        if (!double.IsFinite(share))
        {
            return "#ccc";
        }

        var colour = Colours[(int)(100 * Math.Clamp(share, 0, 1))];
        return $"#{colour.R:x2}{colour.G:x2}{colour.B:x2}";
    }

    private static string At(Vec point) => $"{point[0]:F1} {point[1]:F1}";

    private double Angle(int agent) => (2 * Math.PI * agent / Agents.Count) - (Math.PI / 2);

    private Vec Place(int agent) => [Radius * Math.Cos(Angle(agent)), Radius * Math.Sin(Angle(agent))];

    // Each bends to its right, so that the two directions of a pair lie apart.
    private string Arrow(Link link, double delivery)
    {
        var (from, to) = (Place(link.From), Place(link.To));
        var length = (to - from).Norm();
        var along = (to - from) / length;
        Vec right = [-along[1], along[0]];
        var bend = Math.Min(WidestBend, length / 6);
        var control = ((from + to) / 2).AddScaled(2 * bend, right);

        // The Bézier curve (1 − t)²·from + 2t(1 − t)·control + t²·to, at t = 0.6.
        var head = (0.16 * from) + (0.48 * control) + (0.36 * to);
        var tip = head.AddScaled(6, along);
        var back = head - (4 * along);

        var colour = Colour(delivery);
        var width = Links.Count > Crowded ? 1 : 2;
        var line = $"<path d=\"M{At(from)}Q{At(control)} {At(to)}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"{width}\"/>";
        var triangle = $"<path d=\"M{At(tip)}L{At(back + (4 * right))} {At(back - (4 * right))}z\" fill=\"{colour}\"/>";
        var beside = At(head.AddScaled(18, right));
        var label = $"<text transform=\"translate({beside})\" dy=\"4\" text-anchor=\"middle\">{100 * delivery:F0}%</text>";
        return line + triangle + (Links.Count <= Labelled && double.IsFinite(delivery) ? label : "");
    }

    // A name points away from the centre. On the left it is turned over, so as not to be upside down.
    private string Dot((string Name, bool Live) agent, int index)
    {
        var degrees = 180 * Angle(index) / Math.PI;
        var onLeft = Math.Cos(Angle(index)) < -0.01;
        var (turn, offset, anchor) = onLeft ? (degrees + 180, -9, "end") : (degrees, 9, "start");
        var shortName = agent.Name.Length > LongestName ? $"{agent.Name[..(LongestName - 1)]}…" : agent.Name;
        var name = WebUtility.HtmlEncode(PlainText.Printable(shortName));
        return $"<g transform=\"translate({At(Place(index))}) rotate({turn:F1})\">"
            + $"<circle r=\"5\" stroke=\"#000\" fill=\"{(agent.Live ? "#000" : "#fff")}\"/>"
            + $"<text x=\"{offset}\" dy=\"4\" text-anchor=\"{anchor}\">{name}</text></g>";
    }
}
