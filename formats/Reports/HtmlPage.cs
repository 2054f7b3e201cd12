using System.Net;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using RiskGrid.Analytics.Books;
using RiskGrid.Formats.Results;

namespace RiskGrid.Formats.Reports;

/// <summary>
/// Builds one self-contained page. Its text and tables are plain HTML, so they read without scripts; its charts are drawn by the dashboard's
/// own code. Everything that it is given is escaped, and its policy lets only its own script and style run.
/// </summary>
internal sealed partial class HtmlPage(string title)
{
    private const int MostRows = 500;

    // The default encoder escapes angle brackets, so no name can close the element that holds the data.
    private static readonly JsonSerializerOptions ChartJson = RiskJson.Configure(new());

    private readonly StringBuilder body = new();
    private readonly List<object> charts = [];

    public HtmlPage Text(string tag, string text, string style = "")
    {
        body.Append(CultureInfo.InvariantCulture, $"<{tag} class=\"{style}\">{WebUtility.HtmlEncode(text)}</{tag}>\n");
        return this;
    }

    /// <summary>A card that is kept on one printed page where it fits.</summary>
    public void Section(string heading, Action fill)
    {
        body.Append("<section class=\"card\">\n");
        Text("h2", heading);
        fill();
        body.Append("</section>\n");
    }

    public void Figures(params (string Label, double? Amount)[] figures)
    {
        body.Append("<dl class=\"figures\">");
        foreach (var (label, amount) in figures.Where(figure => figure.Amount is not null))
        {
            body.Append("<div>");
            Text("dt", label).Text("dd", new ResultColumn("", "", Shown.Whole).Format(amount));
            body.Append("</div>");
        }

        body.Append("</dl>\n");
    }

    /// <param name="kind">The function of charts.js that draws it.</param>
    public void Chart(string kind, params object?[] arguments)
    {
        body.Append("<div class=\"chart-slot\"></div>\n");
        charts.Add(new { kind, arguments });
    }

    /// <param name="depths">Of each row in the tree of portfolios.</param>
    public void Table(ResultTable table, Func<object?[], bool>? isAlert = null, IReadOnlyList<int>? depths = null)
    {
        var rows = table.Rows.Take(MostRows + 1).ToList();
        if (rows.Count == 0)
            return;
        body.Append("<div class=\"scroll\"><table><thead><tr>");
        foreach (var column in table.Columns)
            Text("th", column.Heading, column.IsNumeric ? "number" : "");
        body.Append("</tr></thead><tbody>");
        foreach (var (index, row) in rows.Take(MostRows).Index())
        {
            body.Append(isAlert?.Invoke(row) == true ? "<tr class=\"alert\">" : "<tr>");
            foreach (var (at, column) in table.Columns.Index())
            {
                var indent = at == 0 ? new string('\u2003', depths?[index] ?? 0) : "";
                var textStyle = row[at] is string { Length: > 20 } ? "words" : "";
                Text("td", indent + column.Format(row[at]), column.IsNumeric ? "number" : textStyle);
            }

            body.Append("</tr>");
        }

        body.Append("</tbody></table></div>\n");
        if (rows.Count > MostRows)
            Text("p", $"The first {MostRows} rows are shown. A workbook holds them all.", "muted");
    }

    public void Save(Stream output)
    {
        static string Hash(string text) => $"'sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(text)))}'";
        var style = ReportFiles.WebFile("style.css")!;
        var library = ReportFiles.WebFile("echarts.js")!;
        var script = ModuleSyntax().Replace(ReportFiles.WebFile("format.js") + ReportFiles.WebFile("charts.js") + ReportFiles.WebFile("report.js"), "");
        var policy = $"default-src 'none'; script-src {Hash(library)} {Hash(script)}; style-src {Hash(style)}; style-src-attr 'unsafe-inline'; img-src data:";
        using var writer = new StreamWriter(output, leaveOpen: true);
        writer.Write($"""
            <!doctype html>
            <html lang="en" data-theme="light">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="{policy}">
            <title>{WebUtility.HtmlEncode(title)}</title>
            <style>{style}</style>
            </head>
            <body class="report">
            <main>
            {body}</main>
            <script type="application/json" id="charts">{JsonSerializer.Serialize(charts, ChartJson)}</script>
            <script>{library}</script>
            <script type="module">{script}</script>
            </body>
            </html>
            """);
    }

    // The modules become one, so they need not import each other.
    [GeneratedRegex(@"^(import .*;|export )", RegexOptions.Multiline)]
    private static partial Regex ModuleSyntax();
}
