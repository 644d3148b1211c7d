using System.Collections;
using System.Runtime.CompilerServices;

namespace FixtureMesh.Domain;

/// <summary>A list that equals another with the same items, so that a record which holds it can be a key.</summary>
[CollectionBuilder(typeof(ValueList), nameof(ValueList.Of))]
public sealed class ValueList<T>(T[] items) : IReadOnlyList<T>
{
    public int Count => items.Length;

    public T this[int index] => items[index];

    public IEnumerator<T> GetEnumerator() => items.AsEnumerable().GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    public override bool Equals(object? obj) =>
        this == obj || (obj is ValueList<T> other && items.SequenceEqual(other));

    public override int GetHashCode() => items is [.., T last] ? HashCode.Combine(Count, last) : 0;
}

public static class ValueList
{
    public static ValueList<T> Of<T>(ReadOnlySpan<T> items) => items.IsEmpty ? None<T>.List : new(items.ToArray());

    private static class None<T>
    {
        public static readonly ValueList<T> List = new([]);
    }
}
