namespace NanoTune.Firmware;

/// <summary>The Modbus RTU server: functions 3, 4, 6 and 16. Each call does a bounded amount of work and never waits.</summary>
internal sealed class ModbusServer
{
    private const int ReadHolding = 3;
    private const int ReadInput = 4;
    private const int WriteOne = 6;
    private const int WriteMany = 16;
    private const int MostRead = 125;
    private const int MostWritten = 123;
    private const int WriteReplyLength = 6;

    private readonly ISerialLink _link;
    private readonly DeviceCommands _commands;
    private readonly ModbusFramer _framer;
    private readonly RegisterReader _reader;
    private readonly byte[] _reply = new byte[ModbusFramer.MaxFrame];
    private int _replyLength;
    private int _sent;
    private bool _hasStarted;

    public ModbusServer(ISerialLink link, DeviceCommands commands)
    {
        _link = link;
        _commands = commands;
        _framer = new ModbusFramer(link);
        _reader = new RegisterReader(commands);
    }

    /// <summary>One slice. False means that there was nothing it could do.</summary>
    public bool Serve(int now)
    {
        if (_sent < _replyLength)
        {
            int sent = _link.Write(_reply, _sent, _replyLength - _sent);
            _sent += sent;
            return sent > 0;
        }

        // The line keeps the speed that was stored at the start.
        if (!_hasStarted)
        {
            _hasStarted = true;
            _framer.SetBaud((int)_commands.Values[DeviceKey.ModbusBaud]);
        }

        bool worked = _framer.Step((int)_commands.Values[DeviceKey.ModbusUnit], now);
        if (_framer.Length > 0)
        {
            Answer();
        }

        return worked;
    }

    private int Byte(int offset) => _framer.Buffer[_framer.Start + offset];

    private int Word(int offset) => (Byte(offset) << 8) | Byte(offset + 1);

    private void Answer()
    {
        _commands.Tunes.Conclude();
        int function = Byte(1);
        _reply[0] = (byte)Byte(0);
        _reply[1] = (byte)function;
        ModbusError error = function switch
        {
            ReadHolding or ReadInput => Read(function == ReadInput, Word(2), Word(4)),
            WriteOne => Write(Word(2), 1, 4),
            WriteMany => Word(4) is < 1 or > MostWritten || Byte(6) != 2 * Word(4) ? ModbusError.IllegalValue : Write(Word(2), Word(4), 7),
            _ => ModbusError.IllegalFunction,
        };
        if (error != ModbusError.None)
        {
            _reply[1] |= 0x80;
            _reply[2] = (byte)error;
            _replyLength = 3;
        }

        int crc = Crc16.Of(_reply, 0, _replyLength);
        _reply[_replyLength++] = (byte)crc;
        _reply[_replyLength++] = (byte)(crc >> 8);

        // A broadcast is obeyed and never answered.
        _sent = Byte(0) == 0 ? _replyLength : 0;
    }

    private ModbusError Read(bool input, int first, int count)
    {
        if (count is < 1 or > MostRead)
        {
            return ModbusError.IllegalValue;
        }

        _reply[2] = (byte)(2 * count);
        _replyLength = 3;
        for (int address = first; address < first + count; address++)
        {
            int value = input ? _reader.Input(address) : _reader.Holding(address);
            if (value == RegisterReader.Unmapped)
            {
                return ModbusError.IllegalAddress;
            }

            _reply[_replyLength++] = (byte)(value >> 8);
            _reply[_replyLength++] = (byte)value;
        }

        return ModbusError.None;
    }

    private ModbusError Write(int first, int count, int dataOffset)
    {
        int[] words = new int[count];
        for (int i = 0; i < count; i++)
        {
            words[i] = Word(dataOffset + (2 * i));
        }

        System.Array.Copy(_framer.Buffer, _framer.Start, _reply, 0, WriteReplyLength);
        _replyLength = WriteReplyLength;
        return RegisterWriter.Write(_commands, first, words);
    }
}
