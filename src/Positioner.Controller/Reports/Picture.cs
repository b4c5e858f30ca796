using Positioner.Controller.Files;

namespace Positioner.Controller.Reports;

internal static class Picture
{
    public static void Save(string path, ScottPlot.Image image)
    {
        using (image)
        {
            WholeFile.Write(path, image.GetImageBytes(ScottPlot.ImageFormat.Png));
        }
    }
}
