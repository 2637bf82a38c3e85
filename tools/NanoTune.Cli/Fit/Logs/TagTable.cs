namespace NanoTune.Cli.Fit.Logs;

/// <summary>An archive's export with one row for each tag and time, as a table with a column for each tag.</summary>
internal sealed class TagTable : LogFile
{
    private const int MostTags = 10_000;
    private const int SampleRowsPerTag = 10;

    private static readonly string[] TagWords =
        ["tag", "tagname", "tagindex", "entity", "field", "varname", "variable", "name", "signal", "channel", "topic", "item", "point",
            "parameter", "metric", "sensor", "series", "key"];

    private static readonly string[] ValueWords = ["value", "val", "varvalue", "reading", "wert", "valeur", "valor", "state"];
    private static readonly string[] QualityWords = ["quality", "status", "validity", "flags"];

    private readonly LogFile _file;
    private readonly Layout _layout;
    private readonly Column[] _times;
    private readonly Column _tag;
    private readonly Column _value;
    private readonly Column[] _qualities;
    private readonly OrderedDictionary<string, int[]> _places = [];

    private TagTable(LogFile file, Layout layout, Column[] times, Column tag, Column value)
        : base(Stream.Null)
    {
        (_file, _layout, _times, _tag, _value) = (file, layout, times, tag, value);
        _qualities = [.. layout.Columns.Where(column => column.Words.Intersect(QualityWords).Any())];
    }

    public override char UsualMark => _file.UsualMark;

    /// <summary>Null if the table has a column for each signal already.</summary>
    public static (TagTable Table, Layout Layout)? From(LogFile file, Layout layout)
    {
        Column[] texts =
            [.. layout.Columns.Except(layout.ValueColumns)
                .Where(column => 2 * layout.Cells(column).Count(Cell.IsText) > layout.Sample.Length)];
        bool NamesTags(Column column, string word) =>
            column.Words.Contains(word) && (texts.Contains(column) || word is "tag" or "tagindex" or "channel");
        Column[] tags = [.. TagWords.SelectMany(word => layout.Columns.Where(column => NamesTags(column, word)))];
        Column[] times =
            [.. layout.ValueColumns.Where(column => layout.IsTime(column) || column == layout.Milliseconds || column.Name == "t")];
        Column[] numbers = [.. layout.ValueColumns.Except(times).Except(tags).Where(column => !column.Words.Intersect(QualityWords).Any())];
        if (times.Length == 0 && layout.Header is null && numbers.Length == 2 && numbers.FirstOrDefault(layout.RunsOneWay) is { } elapsed)
        {
            (times, numbers) = ([elapsed], [.. numbers.Where(column => column != elapsed)]);
        }

        Column? named = ValueWords.SelectMany(word => numbers.Where(column => column.Words.Contains(word))).FirstOrDefault();
        bool hasOwnInput = numbers.Any(column => Roles.Of(column) is Role.Input or Role.Either);
        Column? value = numbers is [var only] ? only : tags.Intersect(texts).Any() && !hasOwnInput ? named : null;
        return value is null || times.Length == 0
            ? null
            : tags.Union(texts).Select(tag => new TagTable(file, layout, times, tag, value).Surveyed())
            .FirstOrDefault(found => found is not null);
    }

    public override IEnumerable<Row> Rows(int[]? wanted = null)
    {
        int[] read = [.. _times.Concat(_qualities).Append(_tag).Append(_value).Select(column => column.Index)];
        foreach (Row row in _file.Rows(read).Where(row => row.Line >= _layout.FirstLine))
        {
            string tag = row[_tag.Index], value = row[_value.Index];
            if (!_places.TryGetValue(tag, out int[]? places))
            {
                if (tag.Length == 0 || NumberCell.Read(value) is null || _places.Count == MostTags)
                {
                    continue;
                }

                _places[tag] = places = [.. Enumerable.Range(0, _times.Length), _times.Length + _places.Count];
            }

            bool isBad = Array.Exists(_qualities, column => row[column.Index].StartsWith("bad", StringComparison.OrdinalIgnoreCase));
            if (!isBad && wanted?.Contains(places[^1]) != false)
            {
                yield return new Row(row.Line, [.. _times.Select(time => row[time.Index]), value], places);
            }
        }
    }

    // The tags may come one after the other, so only the whole file names them all.
    private (TagTable, Layout)? Surveyed()
    {
        int[] counts = new int[_times.Length + MostTags];
        Row[] sample = [.. Rows().Where(row => counts[row.Places![^1]]++ < SampleRowsPerTag)];
        if (_places.Count < 2 || counts.Max() < Log.FewestSamples)
        {
            return null;
        }

        string Name(string tag) => Cell.IsValue(tag) ? $"{_tag.Name} {tag}" : Cell.Printable(tag);
        Column[] columns =
            [.. _times.Select((time, i) => time with { Index = i }), .. _places.Select(tag => new Column(tag.Value[^1], Name(tag.Key)))];
        Column? milliseconds = columns.ElementAtOrDefault(Array.IndexOf(_times, _layout.Milliseconds));
        return (this, new Layout(columns, columns, sample, []) { IsByTag = true, Milliseconds = milliseconds });
    }
}
