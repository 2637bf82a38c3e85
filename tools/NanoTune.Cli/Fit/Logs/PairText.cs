using System.Text.RegularExpressions;

namespace NanoTune.Cli.Fit.Logs;

/// <summary>
/// Lines of <c>name:value</c> or <c>name=value</c>, as a table with a column for each name. A row may take several lines.
/// </summary>
internal sealed partial class PairText : LogFile
{
    // The terminal's stamp, and a number that opens the line.
    private const int Unnamed = 2;

    private const string Number = @"[-+]?(?:[0-9]+(?:[.,][0-9]+)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?";

    private readonly TextFile _text;
    private readonly string[] _names;
    private readonly Dictionary<string, int> _columns;
    private readonly int _regularColumns;
    private readonly bool _isStamped;

    private PairText(TextFile text, bool isStamped)
        : base(text.Stream)
    {
        (_text, _isStamped) = (text, isStamped);
        (string Name, string Value)[][] lines =
            [.. text.Opening.Take(10 * SampleRows).Select(line => Pairs(TerminalLine.Of(line.Text).Text).ToArray())];
        KeyValuePair<string, int>[] counts = [.. lines.SelectMany(pairs => pairs).CountBy(pair => pair.Name)];
        int most = counts.Max(count => count.Value);
        string[] regular = [.. counts.Where(count => 5 * count.Value > most).Select(count => count.Key)];

        // An input may be printed only when it changes. The other rare names are chatter.
        IEnumerable<string> rare = lines.Where(pairs => pairs.Length <= 2 || pairs.Any(pair => regular.Contains(pair.Name)))
            .SelectMany(pairs => pairs).CountBy(pair => pair.Name).Where(count => count.Value > 1).Select(count => count.Key);
        bool hasInput = regular.Any(name => Roles.Of(new Column(0, name)) is Role.Input or Role.Either);
        _names =
            [.. regular.Union(rare.Where(name => regular.Length == 1 || (!hasInput && Roles.Of(new Column(0, name)) != Role.Unknown)))];
        _regularColumns = Unnamed + regular.Length;
        _columns = _names.Index().ToDictionary(name => name.Item, name => Unnamed + name.Index);
    }

    // A name of up to four words, perhaps with a unit. A printer puts the setpoint after a slash.
    [GeneratedRegex(
        @"(?<![\w@.-])[\p{L}_@][\w@.]*(?: [\p{L}][\w.]*){0,3}(?: [0-9](?!:[0-9]{2}:))?(?: ?[(\[][^()\[\]:=]{1,12}[)\]])?""?\s*[:=]\s*""?"
        + $@"(?:(?:[0-9]{{4}}-[0-9]{{2}}-[0-9]{{2}}[T ])?[0-9]{{1,2}}:[0-9]{{2}}:[0-9]{{2}}(?:\.[0-9]+)?|(?>{Number})(?!x[0-9a-fA-F])"
        + $@"(?: ?/ ?{Number}|[%°\p{{L}}]{{1,4}}(?![\w:=])| (?:%|°?[CFK]|[mcu]?[ms]|min)(?![\w/]|\s*[:=]))?|(?i:on|off|true|false|nan)\b)")]
    private static partial Regex Pair { get; }

    [GeneratedRegex(@"(?<![\w.])[0-9]+(?:\.[0-9]+)?")]
    private static partial Regex LoneNumber { get; }

    [GeneratedRegex(@"^\s*[0-9]+(?:\.[0-9]+)?(?=[\s,;:])")]
    private static partial Regex OpeningNumber { get; }

    /// <summary>Null if more of the lines look like a table's.</summary>
    public static PairText? From(TextFile text)
    {
        (bool IsStamped, int Pairs, int Numbers)[] lines = [.. text.Sample.Select(TerminalLine.Of)
            .Select(line => (line.Stamp.Length > 0, Pair.Count(line.Text), LoneNumber.Count(Pair.Replace(line.Text, " "))))];
        var paired = lines.Where(line => line.Pairs > line.Numbers).ToArray();
        return paired.Length >= Log.FewestSamples && paired.Length > 2 * lines.Count(line => line.Numbers >= Math.Max(2, line.Pairs))
            ? new PairText(text, 2 * paired.Count(line => line.IsStamped) > paired.Length)
            : null;
    }

    public override Layout FindLayout()
    {
        Column[] columns = [new(0, _isStamped ? TerminalLine.Heading : ""), new(1, ""), .. _names.Select(Described)];
        Row[] sample = [.. Rows().Take(SampleRows)];
        bool IsFilled(Column column) => column.Index >= Unnamed || 2 * sample.Count(row => row[column.Index].Length > 0) > sample.Length;
        Row[] titles = [.. _text.Opening.Take(SampleRows).Select(line => new Row(line.Number, [TerminalLine.Of(line.Text).Text]))];
        return new Layout(columns, [.. columns.Where(IsFilled)], sample, titles);
    }

    public override IEnumerable<Row> Rows(int[]? wanted = null)
    {
        Row? open = null;
        List<(int Column, string Value)> found = [];
        foreach ((int number, string whole) in _text.Lines())
        {
            (string stamp, string text, _) = _isStamped ? TerminalLine.Of(whole) : new("", TerminalLine.WithoutColours(whole), false);
            found.Clear();
            found.AddRange(
                Pairs(text).Select(pair => (Column: _columns.GetValueOrDefault(pair.Name), pair.Value)).Where(pair => pair.Column > 0));
            if (found.Count == 0)
            {
                continue;
            }

            // A row ends where a name comes again. A change that is printed when it happens keeps its own stamp.
            bool isEvent = _isStamped && found.TrueForAll(pair => pair.Column >= _regularColumns);
            if (open is { } full && (isEvent || found.Exists(pair => full.Cells[pair.Column].Length > 0)))
            {
                yield return full;
                open = null;
            }

            Row row = open ?? new Row(number, [stamp, OpeningNumber.Match(text).Value.Trim(), .. Enumerable.Repeat("", _names.Length)]);
            found.ForEach(pair => row.Cells[pair.Column] = pair.Value);
            open = isEvent ? null : row;
            if (isEvent)
            {
                yield return row;
            }
        }

        if (open is { } last)
        {
            yield return last;
        }
    }

    private static List<(string Name, string Value)> Pairs(string text)
    {
        List<(string Name, string Value)> pairs = [];
        foreach (ValueMatch match in Pair.EnumerateMatches(text))
        {
            ReadOnlySpan<char> pair = text.AsSpan(match.Index, match.Length);
            int sign = pair.IndexOfAny(':', '=');
            ReadOnlySpan<char> label = pair[..sign].TrimEnd("\" \t"), value = pair[(sign + 1)..].TrimStart("\" \t");
            string first = (label.StartsWith("ok ") ? label[3..] : label).ToString(), name = first;
            for (int count = 2; pairs.Exists(earlier => earlier.Name == name); count++)
            {
                name = $"{first} {count}";
            }

            int slash = value.IndexOf('/');
            pairs.Add((name, (slash < 0 ? value : value[..slash].TrimEnd()).ToString()));
            if (slash >= 0)
            {
                pairs.Add(($"{name} target", value[(slash + 1)..].TrimStart().ToString()));
            }
        }

        return pairs;
    }

    // The console's outputs are in percent. A printer has T and B for its hot end and bed, and @ and B@ for their heaters.
    private Column Described(string name) =>
        new(_columns[name], name is "out1" or "out2" && _columns.ContainsKey("pv1") ? $"{name} (%)" : name)
        {
            OtherNames = !_columns.ContainsKey("@") && !_columns.ContainsKey("B@") ? [] : name switch
            {
                "T" or "B" => ["temperature"],
                "@" or "B@" => ["heater"],
                _ => [],
            },
        };
}
