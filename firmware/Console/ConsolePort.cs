namespace NanoTune.Firmware;

/// <summary>The console on a serial link. Each call does a bounded amount of work and never waits.</summary>
/// <remarks>No line is read until the last reply has left, so a host that stops reading holds up only itself.</remarks>
internal sealed class ConsolePort
{
    private const int Chunk = 48;
    private const char Undecodable = '\uFFFD';

    private readonly ISerialLink _link;
    private readonly ConsoleSession _session;
    private readonly Telemetry _telemetry;
    private readonly byte[] _received = new byte[Chunk];
    private readonly byte[] _sending = new byte[Chunk];
    private int _receivedAt;
    private int _receivedCount;
    private int _sendingAt;
    private int _sendingCount;
    private string? _text;
    private int _textAt;
    private bool _lineIsOpen;
    private bool _telemetryIsNext;
    private int _codePoint;
    private int _bytesOwed;

    public ConsolePort(ISerialLink link, ConsoleSession session, Telemetry telemetry)
    {
        _link = link;
        _session = session;
        _telemetry = telemetry;
    }

    /// <summary>One slice. False means that there was nothing it could do.</summary>
    public bool Serve()
    {
        if (_sendingAt < _sendingCount || _text != null)
        {
            return Send();
        }

        // Commands and telemetry take turns, so that neither can shut the other out.
        _telemetryIsNext = !_telemetryIsNext;
        return _telemetryIsNext ? BeginLine(_telemetry.Take()) || Receive() : Receive() || BeginLine(_telemetry.Take());
    }

    private bool BeginLine(string? text)
    {
        _text = text;
        _textAt = 0;
        return _lineIsOpen = text != null;
    }

    private bool Send()
    {
        if (_sendingAt == _sendingCount)
        {
            Refill(_text!);
        }

        int sent = _link.Write(_sending, _sendingAt, _sendingCount - _sendingAt);
        _sendingAt += sent;
        return sent > 0;
    }

    private void Refill(string text)
    {
        _sendingAt = 0;
        _sendingCount = text.Length - _textAt < Chunk ? text.Length - _textAt : Chunk;
        for (int i = 0; i < _sendingCount; i++)
        {
            _sending[i] = (byte)text[_textAt++];
        }

        if (_textAt == text.Length)
        {
            string? part = _lineIsOpen ? _session.NextPart() : null;
            _text = part ?? (_lineIsOpen ? "\r\n" : null);
            _textAt = 0;
            _lineIsOpen = part != null;
        }
    }

    private bool Receive()
    {
        if (_receivedAt == _receivedCount)
        {
            _receivedAt = 0;
            _receivedCount = _link.Read(_received, 0, Chunk);
            if (_receivedCount < 0)
            {
                return ReportLoss();
            }
        }

        bool any = _receivedAt < _receivedCount;
        while (_receivedAt < _receivedCount)
        {
            if (Decode(_received[_receivedAt++]))
            {
                break;
            }
        }

        return any;
    }

    // No command takes a question mark, so that spoils what has arrived of the line. The letter ends any escape sequence.
    private bool ReportLoss()
    {
        _receivedCount = _bytesOwed = 0;
        _session.Add('z');
        _session.Add('?');
        _session.EndLine();
        return BeginLine(Reply.Of(new Refusal(RefusalKind.TooLong, "too much came at once, and the rest was dropped; send it in parts")));
    }

    // UTF-8, as far as telling a byte-order mark or a no-break space from other characters. True ends the slice.
    private bool Decode(byte next)
    {
        bool continues = (next & 0xC0) == 0x80;
        if (continues && _bytesOwed > 0)
        {
            _codePoint = (_codePoint << 6) | (next & 0x3F);
            return --_bytesOwed == 0 && _session.Add(_codePoint < 0x80 ? Undecodable : (char)_codePoint);
        }

        if (_bytesOwed > 0)
        {
            _bytesOwed = 0;
            _session.Add(Undecodable);
        }

        if (next is >= 0xC0 and < 0xF0)
        {
            _bytesOwed = next < 0xE0 ? 1 : 2;
            _codePoint = next & (next < 0xE0 ? 0x1F : 0x0F);
            return false;
        }

        return next is (byte)'\r' or (byte)'\n' ? BeginLine(_session.EndLine()) : _session.Add(next < 0x80 ? (char)next : Undecodable);
    }
}
