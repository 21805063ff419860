namespace QCStream.Search.Proofs.Branching;

/// <summary>The number of 64-bit words in a set, as a type.</summary>
internal interface IWidth
{
    static abstract int Words { get; }
}

internal struct Width1 : IWidth
{
    public static int Words => 1;
}

internal struct Width2 : IWidth
{
    public static int Words => 2;
}

internal struct Width3 : IWidth
{
    public static int Words => 3;
}

internal struct Width4 : IWidth
{
    public static int Words => 4;
}

internal struct Width6 : IWidth
{
    public static int Words => 6;
}

internal struct Width8 : IWidth
{
    public static int Words => 8;
}

internal struct Width16 : IWidth
{
    public static int Words => 16;
}

internal struct Width32 : IWidth
{
    public static int Words => 32;
}

internal struct Width64 : IWidth
{
    public static int Words => 64;
}

internal struct Width128 : IWidth
{
    public static int Words => 128;
}
