using Positioner.Pointing;
using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace Positioner.Controller.Configuration;

/// <summary>
/// A TOML value and its line. The value is a string, double, bool, list of nodes or dictionary of nodes;
/// a date is held as its text.
/// </summary>
internal sealed record TomlNode(object Value, int Line)
{
    private const int MaxDepth = 16;

    public static TomlNode EmptyTable(int line) => new(new Dictionary<string, TomlNode>(StringComparer.OrdinalIgnoreCase), line);

    public static TomlNode Parse(string text, string fileName)
    {
        var document = ParseSyntax(text, fileName);
        var root = EmptyTable(1);
        AddPairs(root, document.KeyValues, fileName);
        foreach (var header in document.Tables)
        {
            int line = LineOf(header);
            string[] path = Path(header.Name, line, fileName);
            var table = header is TableArraySyntax ? EmptyTable(line) : Descend(root, path, line, fileName);
            if (header is TableArraySyntax)
            {
                var siblings = (Dictionary<string, TomlNode>)Descend(root, path[..^1], line, fileName).Value;
                siblings.TryAdd(path[^1], new(new List<TomlNode>(), line));
                (siblings[path[^1]].Value as List<TomlNode> ?? throw Twice(fileName, line, path[^1])).Add(table);
            }

            AddPairs(table, header.Items, fileName);
        }

        return root;
    }

    private static DocumentSyntax ParseSyntax(string text, string fileName)
    {
        try
        {
            var document = SyntaxParser.Parse(text, new TomlSerializerOptions { MaxDepth = MaxDepth }, fileName, validate: true);
            return document.Diagnostics.FirstOrDefault(d => d.Kind == DiagnosticMessageKind.Error) is { } problem
                ? throw new BadInputException(
                    $"{fileName}:{problem.Span.Start.Line + 1}: this is not valid TOML: {Pointing.Text.UserText.Excerpt(problem.Message, 200).TrimEnd('.')}. "
                        + "Write each setting once, as key = value, with text in straight quotes and a decimal point in numbers."
                )
                : document;
        }
        catch (TomlException error)
        {
            throw new BadInputException($"{fileName}: this is not valid TOML, or nests deeper than {MaxDepth}: {error.Message}");
        }
    }

    private static void AddPairs(TomlNode table, IEnumerable<KeyValueSyntax> pairs, string fileName)
    {
        foreach (var pair in pairs)
        {
            int line = LineOf(pair);
            string[] path = Path(pair.Key, line, fileName);
            if (
                !((Dictionary<string, TomlNode>)Descend(table, path[..^1], line, fileName).Value).TryAdd(
                    path[^1],
                    FromSyntax(pair.Value, line, fileName)
                )
            )
            {
                throw Twice(fileName, line, path[^1]);
            }
        }
    }

    private static TomlNode Descend(TomlNode table, string[] path, int line, string fileName)
    {
        foreach (string name in path)
        {
            var children = (Dictionary<string, TomlNode>)table.Value;
            children.TryAdd(name, EmptyTable(line));
            table = children[name].Value is List<TomlNode> { Count: > 0 } list ? list[^1] : children[name];
            if (table.Value is not Dictionary<string, TomlNode>)
            {
                throw Twice(fileName, line, name);
            }
        }

        return table;
    }

    private static TomlNode FromSyntax(ValueSyntax? syntax, int line, string fileName)
    {
        if (syntax is InlineTableSyntax inline)
        {
            var table = EmptyTable(LineOf(inline));
            AddPairs(table, inline.Items.Select(item => item.KeyValue).OfType<KeyValueSyntax>(), fileName);
            return table;
        }

        object value = syntax switch
        {
            StringValueSyntax text => text.Value ?? "",
            IntegerValueSyntax whole => (double)whole.Value,
            FloatValueSyntax real => real.Value,
            BooleanValueSyntax flag => flag.Value,
            DateTimeValueSyntax time => time.Token?.Text ?? "",
            ArraySyntax array => array.Items.Select(item => FromSyntax(item.Value, line, fileName)).ToList(),
            _ => throw new BadInputException($"{fileName}:{line}: a value is missing. Write key = value."),
        };
        return new(value, line);
    }

    private static string[] Path(KeySyntax? key, int line, string fileName) =>
        key is { DotKeys.ChildrenCount: < MaxDepth }
            ? [Name(key.Key), .. key.DotKeys.Select(part => Name(part.Key))]
            : throw new BadInputException($"{fileName}:{line}: a name is missing, or has more than {MaxDepth} parts.");

    private static string Name(BareKeyOrStringValueSyntax? part) =>
        (part is BareKeySyntax bare ? bare.Key?.Text : (part as StringValueSyntax)?.Value) ?? "";

    private static int LineOf(SyntaxNode node) => node.Span.Start.Line + 1;

    private static BadInputException Twice(string fileName, int line, string name) =>
        new($"{fileName}:{line}: {name} is set twice. Keep one.");
}
