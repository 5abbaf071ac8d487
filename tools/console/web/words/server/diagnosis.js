/** Why a channel hears nothing, and the remedy. @type {Record<string, string>} */
export default {
  "channel {} is deaf": "o canal {0} está surdo",
  "channel {} hears badly": "o canal {0} ouve mal",
  "channel {} was deaf in its last pass": "o canal {0} ficou surdo na última passagem",
  "channel {} heard badly in its last pass": "o canal {0} ouviu mal na última passagem",
  "every sample is the same, so the radio delivers no signal at all; check the radio's power, its driver and the input that is chosen":
    "todas as amostras são iguais, logo o rádio não entrega sinal algum; verifique a alimentação do rádio, seu driver e a entrada escolhida",
  "{:.0f} % of the values are clipped, so the radio is overloaded; lower its gain, or put a filter before it":
    "{0} % dos valores estão ceifados, logo o rádio está saturado; reduza o ganho ou ponha um filtro antes dele",
  "the samples are so small that weak signals are lost in rounding; raise the gain, and check the amplifier's power":
    "as amostras são tão pequenas que os sinais fracos se perdem no arredondamento; aumente o ganho e verifique a alimentação do amplificador",
  "judging by the signal's bit rate, the sample rate is about {:.1f} kS/s, not {:.1f}; give the true rate, for a recording with --rate":
    "a julgar pela taxa de bits do sinal, a taxa de amostragem é de cerca de {#0} kS/s, e não {#1}; informe a taxa real, numa gravação com --rate",
  "{}, so I and Q are probably swapped; give --swap-iq, or mend it in the driver":
    "{*0}, logo I e Q devem estar trocados; use --swap-iq ou corrija no driver",
  "there is no downlink carrier anywhere in the band; check that the satellite was up, the antenna's pointing and left-hand polarisation, the amplifier's power and the tuning":
    "não há portadora do enlace de descida em toda a banda; verifique se o satélite estava visível, o apontamento e a polarização à esquerda da antena, a alimentação do amplificador e a sintonia",
  "the carrier's frequency rises, where Doppler shift makes it fall":
    "a frequência da portadora sobe, quando o efeito Doppler a faria cair",
  "the carrier was found {:+.0f} kHz from its proper frequency, which is more than Doppler shift explains; correct the centre frequency or the radio's frequency error":
    "a portadora foi encontrada a {0} kHz da sua frequência correta, mais do que o efeito Doppler explica; corrija a frequência central ou o erro de frequência do rádio",
  "the carrier reaches only {:.0f} dB-Hz, where weak beacons need about 55; point the antenna better, use a larger one, or put the amplifier at its feed":
    "a portadora só chega a {0} dB-Hz, e balizas fracas exigem cerca de 55; aponte melhor a antena, use uma maior ou ponha o amplificador no alimentador",
  "{} lies {:+.0f} kHz from where the band should be; {}":
    "{*0} está a {1} kHz de onde a banda deveria estar; {*2}",
  "a burst": "uma transmissão",
  "the repeater's noise": "o ruído do repetidor",
  "correct the centre frequency, or give --band-center {:.3f}MHz":
    "corrija a frequência central ou use --band-center {0}MHz",
  "give the recording's centre with --center": "informe o centro da gravação com --center",
  "a burst lies at the mirror image of the band": "há uma transmissão na imagem espelhada da banda",
  "a burst is there but gives no message; it may be weak, distorted or of a faulty beacon, so try another gain or a better antenna":
    "há uma transmissão, mas sem mensagem; pode estar fraca, distorcida ou vir de uma baliza com defeito, então tente outro ganho ou uma antena melhor",
  "the repeater's noise does not rise above the station's own; check the antenna's pointing and polarisation, the amplifier's power and the tuning":
    "o ruído do repetidor não supera o da própria estação; verifique o apontamento e a polarização da antena, a alimentação do amplificador e a sintonia",
  "the radio works, but seems to bring only noise; if a beacon was sending, check the antenna, its cable and the tuning":
    "o rádio funciona, mas parece trazer só ruído; se alguma baliza transmitia, verifique a antena, seu cabo e a sintonia",
};
