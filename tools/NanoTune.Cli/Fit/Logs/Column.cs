using System.Text.RegularExpressions;

namespace NanoTune.Cli.Fit.Logs;

/// <summary>A column of a log, as its heading describes it.</summary>
/// <param name="Index">Its place, from 0.</param>
/// <param name="Heading">Such as <c>level (cm) [0..30]</c>; empty if it has none.</param>
internal sealed partial record Column(int Index, string Heading)
{
    /// <summary>What further header rows call it.</summary>
    public string[] OtherNames { get; init; } = [];

    /// <summary>The heading without its unit and span.</summary>
    public string Name => Bracketed.Replace(Heading, "").Trim();

    public string Unit => Notes.FirstOrDefault(note => SignalSpan.Read(note) is null) ?? (Heading.Contains('%') ? "%" : "");

    public SignalSpan? Span => Notes.Select(SignalSpan.Read).FirstOrDefault(span => span is not null);

    /// <summary>The name's words in lower case: <c>PV1_degC</c> has pv, deg and c.</summary>
    public string[] Words => [.. Word.Matches(Name).Select(match => match.Value.ToLowerInvariant())];

    [GeneratedRegex(@"[(\[{]([^)\]}]*)[)\]}]")]
    private static partial Regex Bracketed { get; }

    [GeneratedRegex(@"\p{Lu}+(?!\p{Ll})|\p{Lu}?\p{Ll}+|\p{Lo}+")]
    private static partial Regex Word { get; }

    private IEnumerable<string> Notes => Bracketed.Matches(Heading).Select(match => match.Groups[1].Value.Trim());

    public override string ToString() => Heading.Length == 0 ? $"column {Index + 1}" : Cell.Quote(Heading);
}
