namespace FixtureMesh.Domain;

/// <summary>The few values that were last asked for. Each is made once, however many threads want it.</summary>
public sealed class Recent<TKey, TValue>(int most)
    where TKey : notnull
{
    private readonly OrderedDictionary<TKey, Lazy<TValue>> _known = [];

    public TValue Get(TKey key, Func<TValue> make)
    {
        Lazy<TValue> value;
        lock (_known)
        {
            value = _known.Remove(key, out Lazy<TValue>? known) ? known : new Lazy<TValue>(make);
            _known.Add(key, value);
            if (_known.Count > most)
                _known.RemoveAt(0);
        }

        return value.Value;
    }
}
