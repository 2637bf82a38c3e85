namespace NanoTune.Firmware;

/// <summary>Builds a line from what a person types or pastes, in fixed memory: lower case, single blanks, and only printable ASCII.</summary>
internal sealed class LineEditor
{
    public const int MaxLength = 200;

    private const char Escape = '\u001B';
    private const char Delete = '\u007F';
    private const char ByteOrderMark = '\uFEFF';
    private const char NoBreakSpace = '\u00A0';

    // Any other character becomes this one. Dropping it instead could turn "−5" into "5".
    private const char Unprintable = '?';

    private readonly char[] _line = new char[MaxLength];
    private int _length;
    private int _excess;
    private int _pendingBlanks;
    private int _blanksBeforeWord;
    private int _escapeLength;

    public int Length => _length;

    public bool IsTooLong => _excess > 0;

    public void Add(char character)
    {
        if (IsEscapeSequence(character) || character == ByteOrderMark)
        {
            return;
        }

        if (character is '\b' or Delete)
        {
            Erase();
        }
        else if (character is ' ' or '\t' or '\r' or '\n' or NoBreakSpace)
        {
            _pendingBlanks += _pendingBlanks < int.MaxValue ? 1 : 0;
        }
        else
        {
            if (_pendingBlanks > 0 && _length > 0)
            {
                Append(' ');
                _blanksBeforeWord = _pendingBlanks;
            }

            _pendingBlanks = 0;
            Append(character is >= 'A' and <= 'Z' ? (char)(character + ('a' - 'A')) : character is < ' ' or > Delete ? Unprintable : character);
        }
    }

    public bool StartsWith(string start)
    {
        int at = 0;
        while (at < start.Length && at < _length && _line[at] == start[at])
        {
            at++;
        }

        return at == start.Length;
    }

    /// <summary>Removes and gives the word that starts at an index; null while it is the last, and may still grow.</summary>
    public string? TakeWord(int start)
    {
        int end = start;
        while (end < _length && _line[end] != ' ')
        {
            end++;
        }

        if (end == _length)
        {
            return null;
        }

        string word = new(_line, start, end - start);
        System.Array.Copy(_line, end + 1, _line, start, _length - end - 1);
        _length -= end + 1 - start;
        return word;
    }

    /// <summary>Gives the line's words, or null if it has none, and starts the next line.</summary>
    public string[]? TakeLine()
    {
        string[]? words = _length == 0 ? null : new string(_line, 0, _length).Split(' ');
        _length = _excess = _pendingBlanks = _escapeLength = 0;
        return words;
    }

    // Arrow keys and bracketed paste arrive as ESC, then [ or O, then parameters up to a letter or a tilde.
    private bool IsEscapeSequence(char character)
    {
        if (character == Escape || (_escapeLength == 1 && character is '[' or 'O'))
        {
            _escapeLength = character == Escape ? 1 : 2;
            return true;
        }

        bool inside = _escapeLength == 2;
        _escapeLength = inside && character < '@' ? 2 : 0;
        return inside;
    }

    private void Append(char character)
    {
        if (_length < MaxLength)
        {
            _line[_length++] = character;
        }
        else if (_excess < int.MaxValue)
        {
            _excess++;
        }
    }

    private void Erase()
    {
        if (_pendingBlanks > 0)
        {
            _pendingBlanks--;
        }
        else if (_excess > 0)
        {
            _excess--;
        }
        else if (_length > 0 && --_length > 0 && _line[_length - 1] == ' ')
        {
            // The typist still sees all the blanks that became this one.
            _length--;
            _pendingBlanks = _blanksBeforeWord;
            _blanksBeforeWord = 1;
        }
    }
}
