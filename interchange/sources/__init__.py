"""Files in and out: decoding, safe XML, finding imports, and replacing outputs."""
