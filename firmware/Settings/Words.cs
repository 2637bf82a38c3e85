namespace NanoTune.Firmware;

/// <summary>Look-ups in lists of names.</summary>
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
    /// <remarks>One slip leaves a word's start and end intact. Comparing only those is far cheaper than an edit distance.</remarks>
    public static string? Nearest(string[] words, string typed)
    {
        string? nearest = null;
        int fewestSlips = 2 + (typed.Length / 4);
        foreach (string word in words)
        {
            int intact = SharedEnds(word, typed);
            int slips = (word.Length > typed.Length ? word.Length : typed.Length) - intact;
            if (intact > 0 && slips < fewestSlips)
            {
                nearest = word;
                fewestSlips = slips;
            }
        }

        return nearest;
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
