using System.IO.Compression;

namespace NanoTune.Tests.Desktop.Fit;

/// <summary>Writes the least that makes an xlsx file.</summary>
internal static class Spreadsheet
{
    private const string Main = "xmlns='http://schemas.openxmlformats.org/spreadsheetml/2006/main'";
    private const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    /// <summary>A cell is text, or a number with a built-in format: 9 is percent, 21 a clock, and 22 a date and clock.</summary>
    public static byte[] Of(params (string Name, object[][] Rows)[] sheets)
    {
        using var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            void Add(string path, string xml)
            {
                using var writer = new StreamWriter(archive.CreateEntry("xl/" + path).Open());
                writer.Write(xml);
            }

            string Each(Func<int, string> xml) => string.Concat(Enumerable.Range(1, sheets.Length).Select(xml));
            Add("workbook.xml", $"<workbook {Main} xmlns:r='{Relations}'><sheets>{Each(n => $"<sheet name='{sheets[n - 1].Name}' sheetId='{n}' r:id='s{n}'/>")}</sheets></workbook>");
            Add("_rels/workbook.xml.rels", "<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>"
                + Each(n => $"<Relationship Id='s{n}' Type='{Relations}/worksheet' Target='worksheets/sheet{n}.xml'/>") + "</Relationships>");
            Add("styles.xml", $"<styleSheet {Main}><cellXfs>{string.Concat(Enumerable.Range(0, 23).Select(id => $"<xf numFmtId='{id}' applyNumberFormat='1'/>"))}</cellXfs></styleSheet>");
            foreach ((int index, (_, object[][] rows)) in sheets.Index())
            {
                Add($"worksheets/sheet{index + 1}.xml", $"<worksheet {Main}><sheetData>{string.Concat(rows.Select(row => $"<row>{string.Concat(row.Select(Cell))}</row>"))}</sheetData></worksheet>");
            }
        }

        return bytes.ToArray();
    }

    private static string Cell(object cell) => cell is (double value, int format) ? $"<c s='{format}'><v>{value}</v></c>" : $"<c t='inlineStr'><is><t>{cell}</t></is></c>";
}
