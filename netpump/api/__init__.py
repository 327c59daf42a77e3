"""The public face. It joins formats, analysis, design and views, and gives every figure its unit."""
