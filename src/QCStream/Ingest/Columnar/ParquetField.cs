using QCStream.Ingest.Literals;

namespace QCStream.Ingest.Columnar;

/// <summary>How a column's values are stored. The numbers are the format's.</summary>
internal enum PhysicalType
{
    Boolean,
    Int32,
    Int64,
    Int96,
    Float,
    Double,
    Bytes,
    FixedBytes,
}

/// <summary>What a column's values mean.</summary>
internal enum ValueKind
{
    /// <summary>Lists, structures, booleans and the like, which are neither ids nor weights.</summary>
    Other,

    /// <summary>A date or a time, which is no id, though its values help to choose the columns.</summary>
    Time,
    Signed,
    Unsigned,
    Real,
    Decimal,
    Uuid,
    Text,
}

/// <summary>A top-level column of a Parquet schema.</summary>
/// <param name="Leaf">Its place among the column chunks of a row group.</param>
internal sealed record ParquetField(string Name, int Leaf)
{
    /// <summary>The most digits that 128 bits hold.</summary>
    private const int MostDigits = 38;

    public PhysicalType Type { get; private init; }

    public ValueKind Kind { get; private init; }

    public bool IsOptional { get; private init; }

    /// <summary>The bytes of a value, or 0 if each has its own length.</summary>
    public int Width { get; private init; }

    /// <summary>The digits of a decimal behind its point.</summary>
    public int Scale { get; private init; }

    /// <summary>Whether a value is a number of 4 or 8 bytes, and not a run of bytes.</summary>
    public bool IsWord => Type is < PhysicalType.Bytes and not PhysicalType.Int96;

    /// <summary>For a date or a timestamp, what one of its numbers counts since 1970 began; otherwise 0.</summary>
    public long NanosPerUnit { get; private init; }

    public bool IsBoolean { get; private init; }

    /// <summary>From a <c>SchemaElement</c> without children.</summary>
    public static ParquetField Of(ThriftValue element, int leaf)
    {
        const int Optional = 1, Repeated = 2;
        var type = (PhysicalType)element[1].Integer;
        long repetition = element[3].IntegerOr(0), scale = element[10][5][1].IntegerOr(element[7].IntegerOr(0));
        long width = type switch
        {
            PhysicalType.Int32 or PhysicalType.Float => 4,
            PhysicalType.Int64 or PhysicalType.Double => 8,
            PhysicalType.Int96 => 12,
            PhysicalType.FixedBytes => element[2].Integer,
            _ => 0,
        };
        ValueKind kind = KindOf(type, width, element[10], element[6].IntegerOr(-1));
        bool isUsable = repetition != Repeated && width is >= 0 and <= int.MaxValue
            && (kind != ValueKind.Decimal || scale is >= 0 and <= MostDigits);
        return new ParquetField(element[4].Text, leaf)
        {
            Type = type,
            Kind = isUsable ? kind : ValueKind.Other,
            IsOptional = repetition == Optional,
            IsBoolean = isUsable && type == PhysicalType.Boolean,
            NanosPerUnit = !isUsable ? 0
                : type == PhysicalType.Int96 ? 1
                : kind == ValueKind.Time ? NanosOf(element[10], element[6].IntegerOr(-1))
                : 0,
            Width = (int)width,
            Scale = kind == ValueKind.Decimal ? (int)scale : 0,
        };
    }

    /// <summary>A time of day is no point in time, and has 0.</summary>
    private static long NanosOf(ThriftValue logical, long converted)
    {
        const int Date = 6, Timestamp = 8, Millis = 1, Micros = 2, Nanos = 3, TimestampMillis = 9, TimestampMicros = 10;
        ThriftValue unit = logical[Timestamp][2];
        return logical[Date].Exists || converted == Date ? IsoTime.SecondsPerDay * IsoTime.NanosPerSecond
            : unit[Nanos].Exists ? 1
            : unit[Micros].Exists || converted == TimestampMicros ? 1000
            : unit[Millis].Exists || converted == TimestampMillis ? 1_000_000
            : 0;
    }

    /// <param name="logical">A <c>LogicalType</c>, which older writers leave out.</param>
    /// <param name="converted">The <c>ConvertedType</c> that they write instead, or −1.</param>
    private static ValueKind KindOf(PhysicalType type, long width, ThriftValue logical, long converted)
    {
        const int Decimal = 5, Date = 6, Timestamp = 8, Integer = 10, Uuid = 14, Float16 = 15;
        const int LastTime = 10, FirstUnsigned = 11, LastUnsigned = 14, Interval = 21;
        long meaning = logical.Exists ? logical.Fields().FirstOrDefault().Id : 0;
        bool isDecimal = meaning == Decimal || converted == Decimal;
        return type switch
        {
            PhysicalType.Float or PhysicalType.Double => ValueKind.Real,
            PhysicalType.Int32 or PhysicalType.Int64 => isDecimal ? ValueKind.Decimal
                : meaning is >= Date and <= Timestamp || converted is >= Date and <= LastTime ? ValueKind.Time
                : (meaning == Integer ? !logical[Integer][2].IsTrue : converted is >= FirstUnsigned and <= LastUnsigned)
                    ? ValueKind.Unsigned
                : ValueKind.Signed,
            PhysicalType.Bytes or PhysicalType.FixedBytes => isDecimal ? ValueKind.Decimal
                : meaning == Uuid && width == 16 ? ValueKind.Uuid
                : meaning == Float16 && width == 2 ? ValueKind.Real
                : meaning >= Uuid || converted == Interval || (type == PhysicalType.FixedBytes && width == 0)
                    ? ValueKind.Other
                : ValueKind.Text,
            _ => ValueKind.Other,
        };
    }
}
