namespace NanoTune.Text;

/// <summary>Builds one line of JSON, member by member. Numbers are formatted only when the text is asked for, since that is slow.</summary>
/// <remarks>It holds one string and one array, because an object for each member would take five times the device's heap.</remarks>
public sealed class JsonObjectText
{
    private const int NumbersAtATime = 4;

    // The members without their numbers; and for each number its place in that text, and its value.
    private string _text = "";
    private double[]? _numbers;
    private int _used;

    /// <summary>Adds a number, to six significant digits. NaN and infinities become <c>null</c>.</summary>
    public JsonObjectText Add(string name, double value)
    {
        AddJson(name, "");
        Keep(_text.Length, value);
        return this;
    }

    /// <summary>Adds <c>true</c> or <c>false</c>.</summary>
    public JsonObjectText Add(string name, bool value) => AddJson(name, value ? "true" : "false");

    /// <summary>Adds a string without control characters.</summary>
    public JsonObjectText Add(string name, string value) => AddJson(name, "\"" + Escape(value) + "\"");

    /// <summary>Adds a nested object.</summary>
    public JsonObjectText Add(string name, JsonObjectText value) => AddJson(name, "").Append(value, "");

    /// <summary>Adds a value that is JSON already, such as an array.</summary>
    public JsonObjectText AddJson(string name, string json)
    {
        string member = (_text.Length == 0 ? "\"" : ",\"") + name + "\":" + json;
        _text += member;
        return this;
    }

    /// <summary>Adds an array of one or more objects.</summary>
    internal JsonObjectText Add(string name, JsonObjectText[] items)
    {
        AddJson(name, "[");
        for (int i = 0; i < items.Length; i++)
        {
            Append(items[i], i + 1 < items.Length ? "," : "]");
        }

        return this;
    }

    /// <summary>The object as text.</summary>
    public override string ToString()
    {
        string text = "{";
        int from = 0;
        for (int i = 0; i < _used; i += 2)
        {
            int to = (int)_numbers![i];
            text = text + _text.Substring(from, to - from) + NumberText.Format(_numbers[i + 1]);
            from = to;
        }

        return from == _text.Length ? text + "}" : text + _text.Substring(from) + "}";
    }

    private static string Escape(string text)
    {
        char[] special = { '"', '\\' };
        int at = text.IndexOfAny(special);
        return at < 0 ? text : text.Substring(0, at) + "\\" + text.Substring(at, 1) + Escape(text.Substring(at + 1));
    }

    private JsonObjectText Append(JsonObjectText nested, string after)
    {
        for (int i = 0; i < nested._used; i += 2)
        {
            Keep(_text.Length + 1 + (int)nested._numbers![i], nested._numbers[i + 1]);
        }

        _text += "{" + nested._text + "}" + after;
        return this;
    }

    private void Keep(int place, double number)
    {
        if (_numbers == null || _used == _numbers.Length)
        {
            double[] longer = new double[_used + (2 * NumbersAtATime)];
            _numbers?.CopyTo(longer, 0);
            _numbers = longer;
        }

        _numbers[_used++] = place;
        _numbers[_used++] = number;
    }
}
