using System.Globalization;
using System.Text.RegularExpressions;

namespace NanoTune.Cli.Fit.Logs;

/// <summary>A number as people write it.</summary>
/// <param name="Value">With a doubtful mark read as the decimal mark.</param>
/// <param name="Mark">The decimal mark that it shows, or '\0'.</param>
/// <param name="IsDoubtful">Whether the mark could as well group thousands, as in 1,234.</param>
/// <param name="Unit">What follows the digits, such as "%".</param>
internal readonly partial record struct NumberCell(double Value, char Mark = '\0', bool IsDoubtful = false, string Unit = "")
{
    private const NumberStyles Plain = NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;

    // Spreadsheets protect text as '1.5 or ="1.5", and accountants write a negative number in brackets or as 1.5-.
    [GeneratedRegex("""^(?:'|=")?(?:(?<minus>[-−–(])|\+)?\s?(?<digits>[.,]?[0-9](?:[0-9.,]|[\s'’_](?=[0-9]{3}))*)(?<power>[eE][-+]?[0-9]+)?(?:\)|(?<minus>-))?\s?(?<unit>[%°℃\p{L}][\p{L}/°²³]{0,7})?"?$""")]
    private static partial Regex Dressed { get; }

    [GeneratedRegex("^[1-9][0-9]{0,2}([.,][0-9]{2,3})*[.,][0-9]{3}$")]
    private static partial Regex Grouped { get; }

    /// <summary>Null if the cell is no finite number.</summary>
    public static NumberCell? Read(string cell)
    {
        if (Bare(cell) is { } bare)
        {
            return bare;
        }

        if (cell.Length > 64 || Dressed.Match(cell) is not { Success: true } match)
        {
            return cell.ToLowerInvariant() switch { "on" or "true" => new(1), "off" or "false" => new(0), _ => null };
        }

        string digits = string.Concat(match.Groups["digits"].Value.Where(letter => letter is '.' or ',' || char.IsAsciiDigit(letter)));
        char last = digits.LastOrDefault(letter => letter is '.' or ',');
        bool isGrouped = digits.Count(letter => letter is '.' or ',') > 1;
        if (isGrouped)
        {
            // A mark that comes twice, or before the other one, groups thousands.
            bool hasFraction = digits.Count(last) == 1;
            int end = hasFraction ? digits.LastIndexOf(last) : digits.Length;
            if (!Grouped.IsMatch(digits.AsSpan(0, end)))
            {
                return null;
            }

            digits = string.Concat(digits[..end].Where(char.IsAsciiDigit)) + digits[end..];
        }

        return Bare((match.Groups["minus"].Success ? "-" : "") + digits + match.Groups["power"].Value) is { } number
            ? number with { Unit = match.Groups["unit"].Value }
            : null;
    }

    // Most cells are this simple, and there may be millions.
    private static NumberCell? Bare(string cell)
    {
        if (!double.TryParse(cell.Replace(',', '.'), Plain, CultureInfo.InvariantCulture, out double value) || !double.IsFinite(value))
        {
            return null;
        }

        ReadOnlySpan<char> digits = cell.AsSpan().TrimStart("+-");
        int mark = digits.IndexOfAny('.', ',');
        return mark < 0 ? new(value) : new(value, digits[mark], mark is >= 1 and <= 3 && digits[0] != '0' && digits.Length == mark + 4 && !digits.ContainsAny('e', 'E'));
    }
}
