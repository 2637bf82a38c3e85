namespace NanoTune.Firmware;

/// <summary>Look-ups in lists of names, and text for a reply.</summary>
internal static class Words
{
    public static int IndexOf(string[] words, string word)
    {
        for (int i = 0; i < words.Length; i++)
        {
            if (words[i] == word)
            {
                return i;
            }
        }

        return -1;
    }

    /// <summary>The word that a mistyped one was probably meant to be, or null.</summary>
    public static string? Nearest(string[] words, string typed)
    {
        string? nearest = null;
        int fewestSlips = TooManySlips(typed);
        foreach (string word in words)
        {
            int slips = Slips(word, typed);
            if (slips < fewestSlips)
            {
                nearest = word;
                fewestSlips = slips;
            }
        }

        return nearest;
    }

    public static int TooManySlips(string typed) => 2 + (typed.Length / 4);

    /// <summary>One slip leaves a word's start and end intact. Comparing only those is far cheaper than an edit distance.</summary>
    public static int Slips(string word, string typed)
    {
        int intact = SharedEnds(word, typed);
        return intact == 0 ? int.MaxValue : (word.Length > typed.Length ? word.Length : typed.Length) - intact;
    }

    /// <summary>Text from elsewhere, made fit for a reply line.</summary>
    public static string Printable(string? text)
    {
        char[] characters = (text ?? "").ToCharArray();
        for (int i = 0; i < characters.Length; i++)
        {
            characters[i] = characters[i] is < ' ' or > '~' ? ' ' : characters[i];
        }

        return new string(characters);
    }

    private static int SharedEnds(string a, string b)
    {
        int shorter = a.Length < b.Length ? a.Length : b.Length;
        int start = 0;
        while (start < shorter && a[start] == b[start])
        {
            start++;
        }

        int end = 0;
        while (start + end < shorter && a[a.Length - 1 - end] == b[b.Length - 1 - end])
        {
            end++;
        }

        return start + end;
    }
}
