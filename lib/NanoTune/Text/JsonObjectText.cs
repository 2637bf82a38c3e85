namespace NanoTune.Text;

/// <summary>Builds one line of JSON, member by member.</summary>
public sealed class JsonObjectText
{
    private string _members = "";

    /// <summary>Adds a number, to six significant digits. NaN and infinities become <c>null</c>.</summary>
    public JsonObjectText Add(string name, double value) => AddJson(name, NumberText.Format(value));

    /// <summary>Adds <c>true</c> or <c>false</c>.</summary>
    public JsonObjectText Add(string name, bool value) => AddJson(name, value ? "true" : "false");

    /// <summary>Adds a string without control characters.</summary>
    public JsonObjectText Add(string name, string value) => AddJson(name, "\"" + Escape(value) + "\"");

    /// <summary>Adds a nested object.</summary>
    public JsonObjectText Add(string name, JsonObjectText value) => AddJson(name, value.ToString());

    /// <summary>Adds a value that is JSON already, such as an array.</summary>
    public JsonObjectText AddJson(string name, string json)
    {
        _members += (_members.Length == 0 ? "\"" : ",\"") + name + "\":" + json;
        return this;
    }

    /// <summary>The object as text.</summary>
    public override string ToString() => "{" + _members + "}";

    private static string Escape(string text)
    {
        char[] special = { '"', '\\' };
        int at = text.IndexOfAny(special);
        return at < 0 ? text : text.Substring(0, at) + "\\" + text.Substring(at, 1) + Escape(text.Substring(at + 1));
    }
}
