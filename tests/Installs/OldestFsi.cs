// F# Interactive on the compiler and the FSharp.Core of SDK 10.0.100, whose band is the one that Linux distributions ship.
// With --members, it checks that this FSharp.Core has a member of each name that some assemblies take from a newer one.
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using FSharp.Compiler.Interactive;

var core = typeof(Microsoft.FSharp.Core.Unit).Assembly;
if (core.GetName().Version != new Version(10, 0, 0, 0))
{
    throw new InvalidOperationException($"{core} is not the oldest of .NET 10.");
}

if (args is not ["--members", .. var assemblies])
{
    var settings = Shell.FsiEvaluationSession.GetDefaultConfiguration();
    Shell.FsiEvaluationSession.Create(settings, ["fsi", .. args], Console.In, Console.Out, Console.Error, null, null).Run();
    return;
}

foreach (string path in assemblies)
{
    using PEReader file = new(File.OpenRead(path));
    MetadataReader reader = file.GetMetadataReader();
    foreach (MemberReference member in reader.MemberReferences.Select(reader.GetMemberReference))
    {
        string name = reader.GetString(member.Name);
        if (Find(member.Parent)?.GetMember(name).Length == 0)
        {
            throw new MissingMemberException($"{path} needs {Find(member.Parent)}.{name}.");
        }
    }

    // The type, if it is FSharp.Core's. One that is missing raises an exception.
    Type Find(EntityHandle handle)
    {
        if (handle.Kind == HandleKind.TypeSpecification)
        {
            BlobReader blob = reader.GetBlobReader(reader.GetTypeSpecification((TypeSpecificationHandle)handle).Signature);
            bool isGeneric = blob.ReadSignatureTypeCode() == SignatureTypeCode.GenericTypeInstance;
            return isGeneric && blob.ReadSignatureTypeCode() == SignatureTypeCode.TypeHandle ? Find(blob.ReadTypeHandle()) : null;
        }

        if (handle.Kind != HandleKind.TypeReference)
        {
            return null;
        }

        TypeReference type = reader.GetTypeReference((TypeReferenceHandle)handle);
        string own = reader.GetString(type.Name);
        if (type.ResolutionScope.Kind != HandleKind.AssemblyReference)
        {
            return Find(type.ResolutionScope) is Type outer ? core.GetType($"{outer.FullName}+{own}", true) : null;
        }

        string source = reader.GetString(reader.GetAssemblyReference((AssemblyReferenceHandle)type.ResolutionScope).Name);
        return source == "FSharp.Core" ? core.GetType($"{reader.GetString(type.Namespace)}.{own}", true) : null;
    }
}
