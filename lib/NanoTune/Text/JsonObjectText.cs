namespace NanoTune.Text;

/// <summary>Builds one line of JSON, member by member. Numbers are formatted only when the text is asked for, since that is slow.</summary>
public sealed class JsonObjectText
{
    private Member? _last;

    /// <summary>Adds a number, to six significant digits. NaN and infinities become <c>null</c>.</summary>
    public JsonObjectText Add(string name, double value) => Append(name, null, value);

    /// <summary>Adds <c>true</c> or <c>false</c>.</summary>
    public JsonObjectText Add(string name, bool value) => AddJson(name, value ? "true" : "false");

    /// <summary>Adds a string without control characters.</summary>
    public JsonObjectText Add(string name, string value) => AddJson(name, "\"" + Escape(value) + "\"");

    /// <summary>Adds a nested object.</summary>
    public JsonObjectText Add(string name, JsonObjectText value) => AddJson(name, value.ToString());

    /// <summary>Adds a value that is JSON already, such as an array.</summary>
    public JsonObjectText AddJson(string name, string json) => Append(name, json, 0);

    /// <summary>Adds an array of objects, as they are when the text is asked for.</summary>
    internal JsonObjectText Add(string name, JsonObjectText[] items)
    {
        Append(name, null, 0)._last!.Items = items;
        return this;
    }

    /// <summary>The object as text.</summary>
    public override string ToString()
    {
        string text = "}";
        for (Member? member = _last; member != null; member = member.Previous)
        {
            text = (member.Previous == null ? "\"" : ",\"") + member.Name + "\":" + (member.Json ?? (member.Items == null ? NumberText.Format(member.Number) : Join(member.Items))) + text;
        }

        return "{" + text;
    }

    private static string Join(JsonObjectText[] items)
    {
        string text = "";
        foreach (JsonObjectText item in items)
        {
            text += (text.Length == 0 ? "" : ",") + item.ToString();
        }

        return "[" + text + "]";
    }

    private static string Escape(string text)
    {
        char[] special = { '"', '\\' };
        int at = text.IndexOfAny(special);
        return at < 0 ? text : text.Substring(0, at) + "\\" + text.Substring(at, 1) + Escape(text.Substring(at + 1));
    }

    private JsonObjectText Append(string name, string? json, double number)
    {
        _last = new Member { Previous = _last, Name = name, Json = json, Number = number };
        return this;
    }

    private sealed class Member
    {
        public Member? Previous;
        public string? Name;
        public string? Json;
        public JsonObjectText[]? Items;
        public double Number;
    }
}
