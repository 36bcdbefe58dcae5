namespace Monitor.Host.Configuration;

/// <summary>
/// Keys with values. It remembers the keys it is asked for: those are the valid ones, and any other is refused at the end.
/// </summary>
internal sealed class Section(string place)
{
    private readonly OrderedDictionary<string, Setting> settings = new(StringComparer.Ordinal);
    private readonly List<string> asked = [];

    /// <summary>The setting, or null where the key is absent.</summary>
    public Setting? this[string key]
    {
        get
        {
            if (!asked.Contains(key))
            {
                asked.Add(key);
            }

            return settings.GetValueOrDefault(key);
        }
    }

    /// <summary>The setting at a path such as <c>blockwise.history</c>, or null where it is absent.</summary>
    public Setting? At(string path) => path.Split('.', 2) is [var head, var rest] ? this[head]?.Section().At(rest) : this[path];

    /// <summary>Whether a key is there. Asking this does not make it valid.</summary>
    public bool Has(string key) => settings.ContainsKey(key);

    public UsageException Error(string cause) => new($"{place}: {cause}");

    public Setting Required(string key)
    {
        if (this[key] is { } setting)
        {
            return setting;
        }

        string? slip = settings.Keys.FirstOrDefault(written => !asked.Contains(written) && Nearest.IsSlipOf(written, key));
        throw slip is null ? Error($"'{key}' is missing.") : settings[slip].Error($"unknown key. Did you mean '{key}'?");
    }

    /// <summary>The keys below a key; none where it is absent.</summary>
    public Section Child(string key) => this[key]?.Section() ?? new Section(place);

    /// <summary>All entries of a section whose keys the user chooses.</summary>
    public IReadOnlyList<(string Key, Setting Value)> Entries() => [.. settings.Keys.Select(key => (key, this[key]!))];

    public void Set(string key, Setting setting) => settings[key] = setting;

    /// <summary>Puts a flag in the place of a setting, given by a path such as <c>blockwise.history</c>.</summary>
    public void Override(string path, Setting setting)
    {
        if (path.Split('.', 2) is [var head, var rest])
        {
            // A word such as none has switched the keys off, and the flag switches them on.
            if (settings.GetValueOrDefault(head) is null || settings[head].Unless("none") is null)
            {
                settings[head] = new Setting(setting.Place, new Section(setting.Place));
            }

            settings[head].Section().Override(rest, setting);
        }
        else
        {
            Set(path, setting);
        }
    }

    public void RefuseUnknownKeys()
    {
        foreach (var (key, setting) in settings)
        {
            if (!asked.Contains(key))
            {
                throw setting.Error($"unknown key. {Nearest.Hint(key, asked)}");
            }

            setting.RefuseUnknownKeys();
        }
    }
}
