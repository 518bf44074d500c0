using System.Net;
using OxyPlot;

namespace Spsa.Rx.Runner;

/// <summary>Agents round a circle, and an arrow for each link in the colour of its delivery.</summary>
internal sealed record NetworkDiagram(string Title, string Caption, IReadOnlyList<(string Name, bool Live)> Agents, IReadOnlyList<(Link Link, double Delivery)> Links) : Figure(Title, Caption)
{
    private const int Side = 640;
    private const int Radius = 230;
    private const int LongestName = 12;

    // Up to so many links, each also bears its number.
    private const int Labelled = 24;

    private static readonly IList<OxyColor> Colours = [.. OxyPalettes.Viridis(120).Colors.Take(101).Reverse()];

    public string Svg() =>
        $"<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"{-Side / 2} {-Side / 2} {Side} {Side + 30}\" width=\"{Side}\" height=\"{Side + 30}\" font-family=\"Arial, Helvetica, sans-serif\" font-size=\"13\">"
        + string.Concat(Links.Select(Arrow)) + string.Concat(Agents.Select(Dot))
        + string.Concat(Enumerable.Range(0, 5).Select(k => $"<path d=\"M{(90 * k) - 220} 332h28\" stroke=\"{Colour(k / 4.0)}\" stroke-width=\"5\"/><text x=\"{(90 * k) - 186}\" y=\"337\">{25 * k}%</text>"))
        + "</svg>";

    private static string Colour(double share) => double.IsFinite(share) && Colours[(int)(100 * Math.Clamp(share, 0, 1))] is var colour ? $"#{colour.R:x2}{colour.G:x2}{colour.B:x2}" : "#ccc";

    private static string At(Vec point) => $"{point[0]:F1} {point[1]:F1}";

    private double Angle(int agent) => (2 * Math.PI * agent / Agents.Count) - (Math.PI / 2);

    private Vec Place(int agent) => [Radius * Math.Cos(Angle(agent)), Radius * Math.Sin(Angle(agent))];

    // Each bends to its right, so that the two directions of a pair lie apart.
    private string Arrow((Link Link, double Delivery) one)
    {
        var (from, to) = (Place(one.Link.From), Place(one.Link.To));
        var along = (to - from) / (to - from).Norm();
        Vec right = [-along[1], along[0]];
        var (middle, bend) = ((from + to) / 2, Math.Min(14, (to - from).Norm() / 6));
        var head = (0.16 * from) + (0.48 * middle.AddScaled(2 * bend, right)) + (0.36 * to);
        return $"<path d=\"M{At(from)}Q{At(middle.AddScaled(2 * bend, right))} {At(to)}\" fill=\"none\" stroke=\"{Colour(one.Delivery)}\" stroke-width=\"{(Links.Count > 100 ? 1 : 2)}\"/>"
            + $"<path d=\"M{At(head.AddScaled(6, along))}L{At(head - (4 * along) + (4 * right))} {At(head - (4 * along) - (4 * right))}z\" fill=\"{Colour(one.Delivery)}\"/>"
            + (Links.Count > Labelled || !double.IsFinite(one.Delivery) ? "" : $"<text transform=\"translate({At(head.AddScaled(18, right))})\" dy=\"4\" text-anchor=\"middle\">{100 * one.Delivery:F0}%</text>");
    }

    private string Dot((string Name, bool Live) agent, int index)
    {
        var (degrees, left) = (180 * Angle(index) / Math.PI, Math.Cos(Angle(index)) < -0.01);
        var name = WebUtility.HtmlEncode(Terminal.Printable(agent.Name.Length > LongestName ? $"{agent.Name[..(LongestName - 1)]}…" : agent.Name));
        return $"<g transform=\"translate({At(Place(index))}) rotate({(left ? degrees + 180 : degrees):F1})\"><circle r=\"5\" stroke=\"#000\" fill=\"{(agent.Live ? "#000" : "#fff")}\"/>"
            + $"<text x=\"{(left ? -9 : 9)}\" dy=\"4\" text-anchor=\"{(left ? "end" : "start")}\">{name}</text></g>";
    }
}
