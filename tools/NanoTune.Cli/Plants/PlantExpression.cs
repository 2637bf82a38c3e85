using System.Globalization;
using System.Text.RegularExpressions;
using NanoTune.Cli.Shell;
using NanoTune.Plants;

namespace NanoTune.Cli.Plants;

/// <summary>Reads a transfer function as people write it, such as <c>2exp(-3s)/(5s+1)^2</c>, or a 2×2 matrix <c>[g11, g12; g21, g22]</c>.</summary>
/// <remarks>
/// <code>
/// sum     = product { ("+" | "-") product }
/// product = signed { ("*" | "/") signed }
/// signed  = { "+" | "-" } power { power }      side by side binds tighter than "/": 1/(s+1)(2s+1) has two lags
/// power   = atom [ "^" whole number ]
/// atom    = number | "s" | "(" sum ")" | "exp(" sum ")" | "e^" exponent
/// </code>
/// </remarks>
internal sealed partial class PlantExpression
{
    public const int HighestOrder = 30;

    private const int DeepestNesting = 50;

    private readonly string _text;
    private int _at;
    private int _depth;

    // Typographic signs, as pasted from a paper, are swapped one for one so that positions hold.
    private PlantExpression(string text) => _text = string.Concat(text.Select(letter => letter switch
    {
        '−' or '–' => '-',
        '·' or '×' or '⋅' => '*',
        '{' => '(',
        '}' => ')',
        _ => char.IsWhiteSpace(letter) ? ' ' : char.ToLowerInvariant(letter),
    }));

    private char Next
    {
        get
        {
            while (_at < _text.Length && _text[_at] == ' ')
            {
                _at++;
            }

            return _at < _text.Length ? _text[_at] : '\0';
        }
    }

    [GeneratedRegex(@"\G([0-9]+\.?[0-9]*|\.[0-9]+)(e[+-]?[0-9]+)?")]
    private static partial Regex NumberPattern { get; }

    /// <summary>One transfer function, or four by rows.</summary>
    /// <exception cref="CommandException">The text is not a plant; the message points at the mistake.</exception>
    public static TransferFunction[] Parse(string text)
    {
        var parser = new PlantExpression(text);
        TransferFunction[] paths = parser.Next == '[' && text.AsSpan().ContainsAny(',', ';') ? parser.Matrix() : [parser.Path()];
        return parser.Next == '\0' && parser._at == text.Length ? paths : throw parser.Unexpected("an operator or the end");
    }

    private TransferFunction[] Matrix()
    {
        Take("[");
        List<TransferFunction> paths = [];
        foreach (string separator in (string[])[",", ";", ",", "]"])
        {
            paths.Add(Path());
            if (!Take(separator))
            {
                throw Mistake(_at, $"Expected '{separator}' here. A 2x2 plant is written [g11, g12; g21, g22].");
            }
        }

        return [.. paths];
    }

    private TransferFunction Path()
    {
        int start = Position();
        Ratio ratio = Sum();
        if (ratio.Numerator.Length > ratio.Denominator.Length)
        {
            throw Mistake(start, "The numerator has a higher order than the denominator, which no real plant has. Is a pair of brackets missing?");
        }

        return ratio.Delay >= 0
            ? new TransferFunction(ratio.Numerator, ratio.Denominator, ratio.Delay)
            : throw Mistake(Math.Max(start, _text.IndexOf("exp", start, StringComparison.Ordinal)), "The dead time is negative. Write it as exp(-2s), in the numerator.");
    }

    private Ratio Sum()
    {
        Ratio sum = Product();
        while (Next is '+' or '-')
        {
            int sign = _at;
            sum = InRange(sign, sum.Plus(Product()) ?? throw Mistake(sign, "The two sides of this sign have different dead times. A plant has one: put it outside the brackets."));
        }

        return sum;
    }

    private Ratio Product()
    {
        Ratio product = Signed();

        // A dead time needs no sign, and never joins a divisor: in 1/(5s+1) exp(-s) it is meant for the numerator.
        while (Next is '*' or '/' or 'e')
        {
            int start = _at;
            bool divides = !Take("*") && Take("/");
            Ratio factor = Signed();
            product = InRange(start, product.Times(divides ? Reciprocal(start, factor) : factor));
        }

        return product;
    }

    private Ratio Signed()
    {
        Ratio product = Ratio.Constant(Signs()).Times(Power());
        while (Next is '(' or '[' || (char.IsLetter(Next) && Next != 'e'))
        {
            int start = _at;
            product = InRange(start, product.Times(Power()));
        }

        return product;
    }

    private int Signs()
    {
        int sign = 1;
        while (Next is '+' or '-')
        {
            sign *= _text[_at++] == '-' ? -1 : 1;
        }

        return sign;
    }

    private Ratio Power()
    {
        Ratio root = Atom();
        int start = Position();
        int superscript = "⁰¹²³⁴⁵⁶⁷⁸⁹".IndexOf(Next, StringComparison.Ordinal);
        if (superscript >= 0)
        {
            _at++;
            return InRange(start, root.Raised(superscript));
        }

        if (!Take("^") && !Take("**"))
        {
            return root;
        }

        start = Position();
        return Ratio.Constant(Signs()).Times(Atom()).AsConstant() is { } power && double.IsInteger(power) && Math.Abs(power) <= HighestOrder
            ? InRange(start, (power < 0 ? Reciprocal(start, root) : root).Raised((int)Math.Abs(power)))
            : throw Mistake(start, $"A power must be a whole number, up to {HighestOrder}.");
    }

    private Ratio Atom()
    {
        int start = Position();
        if (NumberPattern.Match(_text, start) is { Success: true } number)
        {
            _at += number.Length;
            return InRange(start, Ratio.Constant(double.Parse(number.Value, CultureInfo.InvariantCulture)));
        }

        if (Next is '(' or '[')
        {
            return Bracket();
        }

        if (Take("exp"))
        {
            return DeadTime(start, Next == '(' ? Bracket() : throw Unexpected("'(' after exp"));
        }

        if (Take("e^") || Take("e**"))
        {
            return DeadTime(start, Next == '(' ? Bracket() : BareExponent());
        }

        return Take("s") ? Ratio.S : throw Unexpected("a number, s, exp or '('");
    }

    // The exponent of e^-2s or e^-2*s.
    private Ratio BareExponent()
    {
        Ratio factor = Ratio.Constant(Signs());
        if (char.IsAsciiDigit(Next) || Next == '.')
        {
            factor = factor.Times(Atom());
            Take("*");
        }

        return Take("s") ? factor.Times(Ratio.S) : factor;
    }

    private Ratio Bracket()
    {
        int open = _at++;
        if (++_depth > DeepestNesting)
        {
            throw Mistake(open, "The brackets are nested too deeply.");
        }

        Ratio inside = Sum();
        _depth--;
        string close = _text[open] == '(' ? ")" : "]";
        return Take(close) ? inside : throw (Next == '\0' ? Mistake(open, "This bracket is never closed.") : Unexpected($"an operator or '{close}'"));
    }

    private Ratio DeadTime(int start, Ratio exponent) =>
        exponent.IsZero ? Ratio.Constant(1)
        : exponent is { Numerator: [var slope, 0], Denominator: [var divisor], Delay: 0 } ? InRange(start, Ratio.Constant(1) with { Delay = -slope / divisor })
        : throw Mistake(start, "A dead time is a number times s, as in exp(-2s).");

    private Ratio Reciprocal(int position, Ratio divisor) => divisor.IsZero ? throw Mistake(position, "This divides by zero.") : divisor.Reciprocal();

    private Ratio InRange(int position, Ratio ratio) =>
        ratio.Order > HighestOrder ? throw Mistake(position, $"The order passes {HighestOrder}, the highest that can be simulated.")
        : ratio.IsInRange ? ratio
        : throw Mistake(position, "The numbers grow too large or too small here.");

    private int Position()
    {
        _ = Next;
        return _at;
    }

    private bool Take(string token)
    {
        bool found = _text.AsSpan(Position()).StartsWith(token, StringComparison.Ordinal);
        _at += found ? token.Length : 0;
        return found;
    }

    private CommandException Unexpected(string wanted) => Mistake(Position(), Next switch
    {
        '\0' => $"Expected {wanted}, but the text ends here.",
        ',' => "Write decimals with a point, not a comma. A 2x2 plant is written [g11, g12; g21, g22].",
        ')' when _depth == 0 => "This bracket closes nothing.",
        _ when char.IsLetter(Next) => $"'{Next}' has no meaning here. The only variable is s, and dead time is written exp(-2s).",
        _ => $"Expected {wanted}, not '{Next}'.",
    });

    private CommandException Mistake(int position, string message) =>
        CommandException.WrongUsage($"The plant has a mistake at column {position + 1}. {message}\n  {_text}\n  {new string(' ', position)}^");
}
