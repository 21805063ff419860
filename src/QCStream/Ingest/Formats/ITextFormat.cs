using QCStream.Ingest.Reading;
using QCStream.Ingest.Tables;

namespace QCStream.Ingest.Formats;

/// <summary>A way to write a graph as text.</summary>
internal interface ITextFormat
{
    GraphFormat Kind { get; }

    /// <summary>Whether it can give its vertices labels beside their ids.</summary>
    bool HasLabels => false;

    /// <summary>Whether it has rows and columns, which <c>--bipartite</c> can keep apart.</summary>
    bool HasSides => false;

    /// <summary>Whether a text has its marks. The <see cref="LayoutSigns"/> tell formats without any.</summary>
    bool Recognises(TextHead head) => false;

    /// <summary>Adds the edges and the declared vertices to the context's builder.</summary>
    void Read(TextHead head, ReadContext context);
}
