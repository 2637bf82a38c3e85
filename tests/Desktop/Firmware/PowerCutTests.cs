using System.IO.Hashing;
using NanoTune.Boards.Virtual;
using NanoTune.Firmware;

namespace NanoTune.Tests.Desktop.Firmware;

[TestClass]
public class PowerCutTests
{
    private static readonly string[] Versions = ["import 1.kp=2 2.tune.ms=1.2", "import 1.kp=3 2.tune.ms=1.3", "import 1.kp=4 2.tune.ms=1.4"];

    [TestMethod]
    [DataRow(0)]
    [DataRow(1)]
    [DataRow(2)]
    public void ACutAtEveryByteOfASaveLeavesTheOldSettings(int earlierSaves)
    {
        int length = Saved(1).Read(0).Length;
        string old = Export(Saved(earlierSaves));
        for (int cut = 0; cut < length; cut++)
        {
            MemoryStorage storage = Saved(earlierSaves);
            Device device = Boot(storage);
            storage.CutAfterBytes = cut;
            device.Execute(Versions[earlierSaves]);
            Assert.StartsWith("err storage", device.Execute("save"));
            Assert.AreEqual(old, Export(storage), $"cut after {cut} bytes");
        }
    }

    [TestMethod]
    [DataRow(1)]
    [DataRow(3)]
    public void AnyOneCorruptedByteLeavesTheOldOrTheNewSettings(int saves)
    {
        MemoryStorage storage = Saved(saves);
        string[] allowed = [Export(storage), Export(Saved(Math.Max(1, saves - 1)))];
        var random = new Random(5);
        foreach (byte[] file in new[] { storage.Read(0), storage.Read(1) })
        {
            for (int at = 0; at < file.Length; at++)
            {
                byte damage = (byte)random.Next(1, 256);
                file[at] ^= damage;
                Assert.Contains(Export(storage), allowed, $"byte {at}");
                file[at] ^= damage;
            }
        }
    }

    [TestMethod]
    public void ASaveAfterARecoveryMendsTheDamagedCopyFirst()
    {
        MemoryStorage storage = Saved(2);
        storage.Read(0)[9] ^= 1;
        string recovered = Export(storage);
        storage.CutAfterBytes = 100;
        Boot(storage).Execute("save");
        Assert.AreEqual(recovered, Export(storage));
    }

    [TestMethod]
    public void AFileEndsWithTheStandardCrc32()
    {
        byte[] file = Saved(1).Read(0);
        Assert.AreEqual(Crc32.HashToUInt32(file.AsSpan(..^4)), BitConverter.ToUInt32(file.AsSpan(^4..)));
    }

    private static Device Boot(MemoryStorage storage) => new(new VirtualBoard { Storage = storage });

    private static string Export(MemoryStorage storage)
    {
        Device device = Boot(storage);
        Assert.AreEqual(Fault.None, device.GetLoop(1).Fault);
        return device.Execute("export");
    }

    private static MemoryStorage Saved(int saves)
    {
        var storage = new MemoryStorage();
        Device device = Boot(storage);
        foreach (string version in Versions.Take(saves))
        {
            Assert.AreEqual("okok", device.Execute(version) + device.Execute("save"));
        }

        return storage;
    }
}
