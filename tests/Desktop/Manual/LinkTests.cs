using System.Text.RegularExpressions;

namespace NanoTune.Tests.Desktop.Manual;

[TestClass]
public class LinkTests
{
    [TestMethod]
    public void EveryLinkInTheManualReachesItsFileAndHeading()
    {
        string[] pages = [Checkout.PathOf("README.md"), .. Directory.GetFiles(Checkout.PathOf("docs"), "*.md")];
        var links = pages.SelectMany(page => Regex.Matches(File.ReadAllText(page), @"\]\((?!https?:)([^)\s]+)\)").Select(link => (Page: page, Target: link.Groups[1].Value))).ToList();
        Assert.IsNotEmpty(links);
        Assert.AreEqual("", string.Join(", ", links.Where(link => !Reaches(link.Page, link.Target)).Select(link => $"{Path.GetFileName(link.Page)} -> {link.Target}")));
    }

    private static bool Reaches(string page, string target)
    {
        string[] parts = target.Split('#');
        string file = parts[0] == "" ? page : Path.Combine(Path.GetDirectoryName(page), parts[0]);
        return File.Exists(file) && (parts.Length == 1 || File.ReadLines(file).Where(line => line.StartsWith('#')).Select(Anchor).Contains(parts[1]));
    }

    private static string Anchor(string heading) => Regex.Replace(heading.TrimStart('#', ' ').ToLowerInvariant(), @"[^\w -]", "").Replace(' ', '-');
}
