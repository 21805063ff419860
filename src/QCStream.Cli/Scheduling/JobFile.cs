using System.Collections;
using System.Text;
using System.Text.Json;
using Microsoft.Extensions.Configuration;

namespace QCStream.Cli.Scheduling;

/// <summary>
/// Reads the configuration of <c>schedule</c>: a JSON file, under variables such as <c>Jobs__friends__Top</c>.
/// </summary>
internal static class JobFile
{
    private const string Section = "Jobs";
    private const string Example = """{ "Jobs": { "NAME": { "Input": "edges.txt", "Cron": "0 2 * * *" } } }""";

    /// <param name="needsCron">False when the jobs are to run once, now.</param>
    public static List<ScheduledJob> Load(string path, IDictionary environment, bool needsCron)
    {
        try
        {
            IConfiguration file = Parse(Decode(path), environment);
            if (file.GetChildren().FirstOrDefault(key => !Is(key.Key, Section)) is { } stray)
            {
                throw new InputException($"'{stray.Key}' is not a key of this file, which looks like {Example}.");
            }

            string folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
            List<ScheduledJob> jobs =
                [.. file.GetSection(Section).GetChildren().Select(job => JobKeys.Bind(job, folder, needsCron))];
            var sharing = jobs.GroupBy(job => job.Output).FirstOrDefault(group => group.Count() > 1)?.ToList();
            if (sharing is [var one, var other, ..])
            {
                throw new InputException(
                    $"job '{other.Name}': Output is that of job '{one.Name}'; give each job its own folder.");
            }

            return jobs.Count > 0 ? jobs : throw new InputException($"there is no job; write one as {Example}.");
        }
        catch (InputException error)
        {
            throw new InputException($"{path}: {error.Message}", error);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // Whatever a library throws here comes from the file's text, and restarting the service would not mend it.
            throw new InputException($"{path}: {error.Message.TrimEnd('.')}; correct the file.", error);
        }
    }

    private static bool Is(string key, string name) => key.Equals(name, StringComparison.OrdinalIgnoreCase);

    /// <summary>
    /// The provider's own decoding would turn a path in a legacy code page into another path, silently.
    /// </summary>
    private static string Decode(string path)
    {
        try
        {
            byte[] bytes = File.ReadAllBytes(path);
            Encoding unmarked = bytes switch
            {
                [not 0, 0, ..] => Encoding.Unicode,
                [0, not 0, ..] => Encoding.BigEndianUnicode,
                _ => Encoding.UTF8,
            };
            string text = new StreamReader(new MemoryStream(bytes), unmarked).ReadToEnd();
            return text.IndexOf('\uFFFD') is >= 0 and var at
                ? throw new InputException(
                    $"line {text.AsSpan(0, at).Count('\n') + 1}: the text is not UTF-8; save the file as UTF-8.")
                : text;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            string why = File.Exists(path) ? error.Message : "there is no such file; name the file of jobs.";
            throw new InputException(why, error);
        }
    }

    private static IConfigurationRoot Parse(string text, IDictionary environment)
    {
        try
        {
            IConfigurationRoot file = new ConfigurationBuilder()
                .AddJsonStream(new MemoryStream(Encoding.UTF8.GetBytes(text)))
                .Build();

            foreach (string name in environment.Keys.Cast<string>()
                .Where(name => name.StartsWith(Section + "__", StringComparison.OrdinalIgnoreCase))
                .Order(StringComparer.Ordinal))
            {
                // A job keeps the file's spelling of its name, which alerts refer to.
                string[] parts = name.Split("__");
                parts[1] = file.GetSection(Section).GetChildren()
                    .FirstOrDefault(job => Is(job.Key, parts[1]))?.Key ?? parts[1];
                file[ConfigurationPath.Combine(parts)] = (string?)environment[name];
            }

            return file;
        }
        catch (JsonException error)
        {
            string cause = error.Message.Split(" LineNumber:")[0].TrimEnd('.');
            throw new InputException($"line {error.LineNumber + 1}: this is not JSON ({cause}); correct it.", error);
        }
        catch (Exception error) when (error is FormatException or InvalidOperationException)
        {
            throw new InputException($"{error.Message} The file looks like {Example}.", error);
        }
    }
}
