sarlut_layer(quality PUBLIC sarlut::output PRIVATE fmt::fmt)
sarlut_embed(sarlut_quality pipeline/quality/page.html quality_template)
sarlut_embed(sarlut_quality pipeline/output/report/style.css quality_style)
